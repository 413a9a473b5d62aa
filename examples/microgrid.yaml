# A spring day on a farm, in kW, kWh and euros. The numbers in microgrid.csv are made up.
start: 2025-04-15T00:00
timezone: Europe/Berlin
periods: 24
agents:
  - name: grid
    grid:
      import_price: {file: microgrid.csv, column: price_ct_kwh, scale: 0.01}
      export_price: 0.05
      max_import: 20
      max_export: 10
      peak_price: 0.3
  - name: farm
    load: {demand: {file: microgrid.csv, column: demand_kw}, shed_price: 5}
  - name: roof
    renewable: {available: {file: microgrid.csv, column: solar_kw}}
  - name: biogas
    generator: {max: 8, cost: {quadratic: 0.005, linear: 0.22}, ramp_up: 3, ramp_down: 3, initial: 0}
  - name: battery
    battery:
      capacity: 30
      initial: 10
      reserve: 3
      max_charge: 10
      max_discharge: 10
      charge_efficiency: 0.95
      discharge_efficiency: 0.95
      wear_price: 0.01
  # The van is plugged in from midnight until 07:00, and needs 25 kWh.
  - name: van
    deferrable: {energy: 25, start: 0, end: 7, max_power: 11}
  - name: heat-pump
    thermal:
      initial: 20
      min_temperature: 19
      max_temperature: 22
      ambient: {file: microgrid.csv, column: outside_c}
      leak: 0.04
      gain: 0.3
      max_power: 5
