# Written by `evenkeel compose`, which replaces it unless it was edited (3f4845252211).
periods: 1
period_hours: 1
sense: equal
agents:
  - {name: hydro, generator: {min: 20, max: 120, cost: {linear: 8}}}
