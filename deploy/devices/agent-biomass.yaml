# Written by `evenkeel compose`, which replaces it unless it was edited (5c1a4772e876).
periods: 1
period_hours: 1
sense: equal
agents:
  - {name: biomass, generator: {min: 10, max: 60, cost: {quadratic: 0.12, linear: 26, constant: 90}}}
