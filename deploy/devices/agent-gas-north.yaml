# Written by `evenkeel compose`, which replaces it unless it was edited (c58f79dc82f7).
periods: 1
period_hours: 1
sense: equal
agents:
  - {name: gas-north, generator: {min: 30, max: 180, cost: {quadratic: 0.05, linear: 28, constant: 150}}}
