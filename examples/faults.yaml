# One minute of faults for chargers.yaml. Times are in seconds. Try:
#   evenkeel simulate examples/chargers.yaml --plan examples/faults.yaml
faults:
  - {at: 0, kind: loss, rate: 0.3, duration: 60}
  - {at: 2, kind: join, agents: [visitor]}
  - {at: 2.02, kind: kill, agents: [van], duration: 1}
  - {at: 5, kind: lose_store, agents: [bay-1], duration: 0.5}
  # This lasts longer than release_after, so the two chargers fall back and are then released.
  - {at: 10, kind: partition, agents: [bay-3, bay-4], duration: 40}
  - {at: 52, kind: kill, coordinator: true, duration: 5}
