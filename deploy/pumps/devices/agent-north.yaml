# Written by `evenkeel compose`, which replaces it unless it was edited (b9c21c58a3b2).
problem: fit
agents:
  - {name: north, data: "agent-north.csv"}
method: auto
tolerance: 1e-06
seed: 1
label: failed
loss: logistic
l1: 0.02
l2: 0.01
intercept: true
split: rows
classes: ["no", "yes"]
