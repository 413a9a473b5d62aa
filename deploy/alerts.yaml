# Alert rules for Prometheus. docs/guide/monitoring.md describes the metrics.
groups:
  - name: evenkeel
    rules:
      - alert: EvenkeelAgentSilent
        expr: evenkeel_agent_silent_seconds > 60
        labels: {severity: warning}
        annotations:
          summary: "Agent {{ $labels.agent }} is silent"
          description: It keeps its holding. Start it again, or switch its device off and release it.
      - alert: EvenkeelImbalance
        expr: evenkeel_plan_imbalance_ratio > 0.001 or evenkeel_plan_over_cap == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: The setpoints do not meet the total
          description: The devices' limits cannot meet it, or a fault has left a step half paid.
      - alert: EvenkeelPlanStale
        expr: time() - evenkeel_plan_certified_timestamp_seconds > 300
        labels: {severity: warning}
        annotations:
          summary: No plan has been proven for five minutes
          description: "`evenkeel status` says what the cluster is waiting for."
      - alert: EvenkeelCoordinatorGone
        expr: max_over_time(evenkeel_steps_total[1h]) unless evenkeel_steps_total
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The coordinator does not answer
          description: The alerts on the agents and on the plan cannot fire without it.
      - alert: EvenkeelStoreFailing
        expr: evenkeel_store_writable == 0
        labels: {severity: critical}
        annotations:
          summary: A process cannot write its store
          description: It gives nothing until a write succeeds. Its disk may be full.
