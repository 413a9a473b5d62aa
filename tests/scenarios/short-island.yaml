# The evening cannot be served, and the car and the battery miss their goals.
periods: 3
topology: line
agents:
  - {name: diesel, generator: {max: 5, cost: {linear: 0.4}, ramp_up: 2, initial: 0}}
  - {name: car, deferrable: {energy: 6, start: 0, end: 2, max_power: 2}}
  - {name: cell, battery: {capacity: 2, initial: 1, reserve: 0.5, max_charge: 1, max_discharge: 2}}
  - {name: clinic, load: {demand: [1, 2, 9]}}
