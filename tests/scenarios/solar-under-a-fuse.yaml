# Under a cap that a device of the cluster adds to.
total: 20
sense: at_most
topology: line
agents:
  - {name: roof, share: {min: -12, max: 0}}
  - {name: car-1, share: {min: 6, max: 16, cost: {log_utility: 1}}}
  - {name: car-2, share: {min: 6, max: 16, cost: {log_utility: 2}}}
  - {name: engine, share: {min: 0, max: 5, weight: -2, cost: {quadratic: 0.05}}}
  - {name: boiler, share: {min: 1, max: 20, cost: {log_utility: 0.5}}}
