# For `promtool test rules`. Each alert is seen both quiet and firing.
rule_files: [../deploy/alerts.yaml]
evaluation_interval: 1m
tests:
  - interval: 1m
    input_series:
      - {series: 'evenkeel_agent_silent_seconds{agent="wind"}', values: "10 70 130 stale"}
      - {series: evenkeel_plan_imbalance_ratio, values: "0.5 0 0 0 0.2 0.2 0.2 0.2 0 0 0 0 0"}
      - {series: evenkeel_plan_over_cap, values: "0 0 0 0 0 0 0 0 0 1 1 1 0"}
      - {series: evenkeel_plan_certified_timestamp_seconds, values: "0 60 60 60 60 60 60 60 480 540 600 660 720"}
      - {series: evenkeel_steps_total, values: "1+1x11 stale"}
      - {series: evenkeel_store_writable, values: "1 1 1 1 1 1 1 1 0 1 1 1 1"}
    promql_expr_test:
      - {expr: 'ALERTS{alertstate="firing"}', eval_time: 0m, exp_samples: []}
      - expr: count by (alertname, agent) (ALERTS{alertstate="firing"})
        eval_time: 1m
        exp_samples: [{labels: '{alertname="EvenkeelAgentSilent", agent="wind"}', value: 1}]
      - {expr: 'ALERTS{alertstate="firing"}', eval_time: 5m, exp_samples: []}
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 7m
        exp_samples:
          - {labels: '{alertname="EvenkeelImbalance"}', value: 1}
          - {labels: '{alertname="EvenkeelPlanStale"}', value: 1}
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 8m
        exp_samples: [{labels: '{alertname="EvenkeelStoreFailing"}', value: 1}]
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 11m
        exp_samples: [{labels: '{alertname="EvenkeelImbalance"}', value: 1}]
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 13m
        exp_samples: [{labels: '{alertname="EvenkeelCoordinatorGone"}', value: 1}]
