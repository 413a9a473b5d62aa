# One of each device whose periods depend on each other, beside some whose periods do not.
periods: 4
period_hours: 0.5
topology: ring
agents:
  - name: grid
    grid: {import_price: [0.1, 0.3, 0.5, 0.2], export_price: 0.04, max_import: 9, peak_price: 0.05}
  - name: chp
    generator: {max: 6, cost: {quadratic: 0.01, linear: 0.22}, ramp_up: 2, ramp_down: 3, initial: 1}
  - {name: homes, load: {demand: [3, 4, 7, 5], shed_price: 5}}
  - {name: roof, renewable: {available: [0, 3, 2, 0]}}
  - name: cell
    battery: {capacity: 4, initial: 2, reserve: 0.5, max_charge: 3, max_discharge: 3,
              charge_efficiency: 0.95, discharge_efficiency: 0.95, wear_price: 0.01}
  - {name: van, deferrable: {energy: 4, start: 1, end: 4, max_power: 5}}
  - name: hall
    thermal: {initial: 20, min_temperature: 19.5, max_temperature: 22, ambient: 5, leak: 0.1,
              gain: 1, max_power: 3}
