# Under a cap, by the agents' own clocks.
total: 60
sense: at_most
method: rcd
topology: complete
tolerance: 1.0e-4
agents:
  - {name: a, share: {min: 4, max: 30, cost: {quadratic: 0.5, linear: -20}}}
  - {name: b, share: {min: 4, max: 30, cost: {quadratic: 0.3, linear: -16}}}
  - {name: c, share: {min: 2, max: 8, cost: {quadratic: 0.2, linear: -25}}}
  - {name: d, share: {min: 1, max: 10, weight: 2, cost: {quadratic: 1, linear: -30}}}
  - {name: e, share: {min: 14, max: 30, cost: {quadratic: 0.4, linear: -9}}}
