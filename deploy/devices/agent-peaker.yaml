# Written by `evenkeel compose`, which replaces it unless it was edited (046e723912a3).
periods: 1
period_hours: 1
sense: equal
agents:
  - {name: peaker, generator: {max: 80, cost: {quadratic: 0.2, linear: 70}}}
