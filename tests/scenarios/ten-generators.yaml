# Every cost form that a generator can have, with ties and a fixed unit.
total: 700
agents:
  - {name: wind, generator: {max: 90}}
  - {name: hydro, generator: {min: 20, max: 120, cost: {linear: 8}}}
  - {name: nuclear, generator: {min: 100, max: 100, cost: {linear: 5}}}
  - {name: coal, generator: {min: 60, max: 200, cost: {quadratic: 0.04, linear: 24}}}
  - {name: gas-1, generator: {min: 10, max: 180, cost: {linear: 33}}}
  - {name: gas-2, generator: {min: 10, max: 90, cost: {linear: 33}}}
  - {name: biomass, generator: {min: 10, max: 60, cost: {quadratic: 0.12, linear: 26}}}
  - {name: chp, generator: {min: 15, max: 70, cost: {points: [[15, 450], [40, 1200], [70, 2460]]}}}
  - {name: engine, generator: {max: 50, cost: {softplus: {a: 1.5, b: 2, c: 0, d: 12}}}}
  - {name: peaker, generator: {max: 80, cost: {quadratic: 0.2, linear: 70}}}
