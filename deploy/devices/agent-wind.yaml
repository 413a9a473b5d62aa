# Written by `evenkeel compose`, which replaces it unless it was edited (85f863672c61).
periods: 1
period_hours: 1
sense: equal
agents:
  - {name: wind, generator: {max: 90}}
