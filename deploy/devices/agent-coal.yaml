# Written by `evenkeel compose`, which replaces it unless it was edited (d7068e06a58c).
periods: 1
period_hours: 1
sense: equal
agents:
  - {name: coal, generator: {min: 60, max: 200, cost: {quadratic: 0.04, linear: 24, constant: 300}}}
