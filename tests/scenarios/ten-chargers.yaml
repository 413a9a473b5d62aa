# A fuse, with leases short enough to run out during a random fault.
total: 100
sense: at_most
topology: ring
release_after: 2.5
agents:
  - {name: bay-1, fallback: 6, share: &car {min: 6, max: 16, cost: {log_utility: 1}}}
  - {name: bay-2, fallback: 6, share: *car}
  - {name: bay-3, fallback: 8, share: *car}
  - {name: bay-4, fallback: 10, share: *car}
  - {name: bay-5, share: *car}
  - {name: bay-6, share: *car}
  - {name: van, fallback: 6, share: {min: 6, max: 32, cost: {log_utility: 3}}}
  - {name: bus, fallback: 2, share: {min: 2, max: 16, weight: 3, cost: {log_utility: 2}}}
  - {name: heater, fallback: 4, share: {min: 0, max: 10, cost: {quadratic: 0.5, linear: -2}}}
  - {name: visitor, share: {min: 6, max: 16, cost: {log_utility: 0.5}}}
