# Written by `evenkeel compose`, which replaces it unless it was edited (567fb6eb4a17).
periods: 1
period_hours: 1
sense: equal
agents:
  - {name: chp, generator: {min: 15, max: 70, cost: {points: [[15, 450], [40, 1200], [70, 2460]]}}}
