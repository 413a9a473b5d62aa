# Data and a deadline that reach past the first horizon, and a measurement that goes stale.
rolling: true
start: 2025-10-26T00:00
timezone: Europe/Berlin
periods: 3
total: [0, 0, -1, 0, 1, 0]
topology: line
agents:
  - name: grid
    grid: {import_price: [0.1, 0.3, 0.5, 0.2, 0.1, 0.4, 0.3], max_import: 12, max_export: 3, peak_price: 0.1}
  - {name: homes, load: {demand: [3, 4, 7, 5, 2], shed_price: 5}}
  - name: cell
    stale_after: 10000
    battery: {capacity: 4, initial: 2, max_charge: 3, max_discharge: 3, charge_efficiency: 0.9}
  - {name: van, deferrable: {energy: 9, start: 1, end: 6, max_power: 4}}
