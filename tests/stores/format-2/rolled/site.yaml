# tests/stores/record.py replays this site for a few periods, and changes a price on the way.
rolling: true
start: 2025-06-02T00:00
timezone: UTC
periods: 3
topology: line
agents:
  - {name: grid, grid: {import_price: [1, 3, 2, 1, 4, 2], max_import: 10}}
  - {name: home, load: {demand: [2, 3, 4, 3]}}
  - {name: cell, battery: {capacity: 4, initial: 1, max_charge: 2, max_discharge: 2}}
