# The minimums do not all fit, so some agents wait until others are released.
total: 3
sense: at_most
topology: star
agents:
  - {name: a, share: {min: 0.1, max: 2, cost: {log_utility: 1}}}
  - {name: b, share: {min: 0.7, max: 2, cost: {log_utility: 2}}}
  - {name: c, share: {min: 0.9, max: 2, cost: {log_utility: 3}}}
  - {name: d, share: {min: 0.3, max: 1, weight: 3, cost: {log_utility: 1}}}
  - {name: e, share: {min: 0.2, max: 0.2}}
  - {name: f, share: {min: 0.6, max: 4, cost: {log_utility: 5}}}
