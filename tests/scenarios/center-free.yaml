# Smooth costs without limits on an even ring, in two periods.
periods: 2
total: [30, -12]
method: center-free
topology: ring
agents:
  - {name: a, share: {cost: {quadratic: 1, linear: [3, -8]}}}
  - {name: b, share: {cost: {quadratic: 0.5}, weight: -1}}
  - {name: c, share: {cost: {softplus: {a: 1.5, b: 2, c: 4, d: 1}}}}
  - {name: d, share: {cost: {quadratic: 3, linear: -5}, weight: 2}}
