# Written by `evenkeel compose`, which replaces it unless it was edited (14ce679e1e3f).
problem: fit
topology: ring
agents:
  - {name: north}
  - {name: east}
  - {name: south}
  - {name: west}
method: auto
tolerance: 1e-06
seed: 1
label: failed
loss: logistic
l1: 0.02
l2: 0.01
intercept: true
split: rows
