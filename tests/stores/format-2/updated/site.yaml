# One device of each kind. tests/stores/record.py changes several of them before the cluster stops.
periods: 3
rolling: false
total: [0, 1, 0]
topology: ring
agents:
  - {name: grid, grid: {import_price: [1, 3, 2], max_import: 30}}
  - {name: diesel, generator: {max: 4, ramp_up: 2, initial: 0, cost: {quadratic: 0.2, linear: 1}}}
  - {name: partner, share: {min: -1, max: 1, cost: {quadratic: 1}}}
  - {name: home, load: {demand: [2, 3, 4], shed_price: 9}}
  - {name: roof, renewable: {available: [0, 2, 1]}}
  - {name: cell, battery: {capacity: 4, initial: 1, max_charge: 2, max_discharge: 2}}
  - {name: van, deferrable: {energy: 5, start: 0, end: 3, max_power: 4}}
  - name: room
    thermal: {initial: 20, ambient: 10, leak: 0.1, gain: 1, max_power: 3, min_temperature: 19, max_temperature: 22}
