# Paths of three, drawn by the coordinator.
total: 90
method: rcd
tau: 3
sampling: oracle
topology: ring
tolerance: 1.0e-4
agents:
  - {name: a, generator: {max: 60, cost: {quadratic: 0.5, linear: 2}}}
  - {name: b, generator: {max: 60, cost: {quadratic: 0.2, linear: 6}}}
  - {name: c, generator: {max: 10, cost: {quadratic: 0.1, linear: 1}}}
  - {name: d, generator: {min: 5, max: 60, cost: {quadratic: 0.9}}}
  - {name: e, generator: {max: 60, cost: {softplus: {a: 0.7, b: 1, c: 2, d: 10}}}}
  - {name: f, generator: {max: 60, cost: {quadratic: 0.3, linear: 9}}}
