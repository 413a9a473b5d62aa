# Written by `evenkeel compose`, which replaces it unless it was edited (ac18b563633f).
problem: allocation
periods: 1
period_hours: 1
total: 620
sense: equal
topology: expander
agents:
  - {name: wind}
  - {name: hydro}
  - {name: biomass}
  - {name: coal}
  - {name: gas-north}
  - {name: gas-south}
  - {name: chp}
  - {name: peaker}
method: auto
tau: 2
probabilities: uniform
sampling: local
tolerance: 1e-06
seed: 1
quantum: 2.2737367544323206e-13
