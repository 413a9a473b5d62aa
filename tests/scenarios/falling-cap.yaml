# A cap that rises and falls as the horizon rolls, over chargers that have fallbacks.
rolling: true
periods: 3
period_hours: 4
total: [40, 40, 24, 30, 20, 36]
sense: at_most
topology: ring
agents:
  - {name: a, fallback: 6, share: {min: 6, max: 32, cost: {log_utility: 1}}}
  - {name: b, fallback: 4, share: {min: 2, max: [16, 16, 8, 8, 16, 16], cost: {log_utility: 2}}}
  - {name: c, share: {min: [0, 0, 6, 9, 6, 0], max: 16, cost: {quadratic: 0.01, linear: -0.4}}}
  - {name: d, stale_after: 20000, share: {min: 1, max: 10, weight: 2, cost: {log_utility: 1}}}
