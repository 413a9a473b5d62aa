# Written by `evenkeel compose`, which replaces it unless it was edited (83d92917ac6f).
periods: 1
period_hours: 1
sense: equal
agents:
  - {name: gas-south, generator: {min: 30, max: 150, cost: {quadratic: 0.08, linear: 27, constant: 120}}}
