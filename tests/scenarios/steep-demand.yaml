# Ramped units alone, and a total that falls faster than they can: they stay low ahead of it.
periods: 4
total: [6, 14, 2, 2]
agents:
  - {name: coal, generator: {max: 10, cost: {linear: 2}, ramp_up: 6, ramp_down: 2}}
  - {name: gas, generator: {max: 8, cost: {points: [[0, 0], [4, 12], [8, 32]]}, ramp_down: 3}}
  - {name: oil, generator: {max: 4, cost: {quadratic: 0.5, linear: 4}, ramp_down: 1}}
