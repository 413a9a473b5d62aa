# A bad minute for chargers.yaml, for `simulate --plan`. Times are in seconds.
faults:
  - {at: 0, kind: loss, rate: 0.3, duration: 60}
  - {at: 2, kind: join, agents: [visitor]}
  - {at: 2.02, kind: kill, agents: [van], duration: 1}
  - {at: 5, kind: lose_store, agents: [bay-1], duration: 0.5}
  # Long enough for their leases to run out, and for the coordinator to release them.
  - {at: 10, kind: partition, agents: [bay-3, bay-4], duration: 40}
  - {at: 52, kind: kill, coordinator: true, duration: 5}
