# Eight generators meet 620 MW of demand at least cost. x is in MW, and costs are per hour.
total: 620
agents:
  - name: wind
    generator: {max: 90}
  - name: hydro
    generator: {min: 20, max: 120, cost: {linear: 8}}
  - name: biomass
    generator: {min: 10, max: 60, cost: {quadratic: 0.12, linear: 26, constant: 90}}
  - name: coal
    generator: {min: 60, max: 200, cost: {quadratic: 0.04, linear: 24, constant: 300}}
  - name: gas-north
    generator: {min: 30, max: 180, cost: {quadratic: 0.05, linear: 28, constant: 150}}
  - name: gas-south
    generator: {min: 30, max: 150, cost: {quadratic: 0.08, linear: 27, constant: 120}}
  - name: chp
    generator:
      min: 15
      max: 70
      cost: {points: [[15, 450], [40, 1200], [70, 2460]]}
  - name: peaker
    generator: {max: 80, cost: {quadratic: 0.2, linear: 70}}
