# The stores beside this file are those that version 0.1.0 left after `run --processes 1` on it.
periods: 3
topology: line
agents:
  - {name: grid, grid: {import_price: [1, 3, 2], max_import: 10}}
  - {name: home, load: {demand: [2, 3, 4]}}
  - {name: cell, battery: {capacity: 4, initial: 1, max_charge: 2, max_discharge: 2}}
