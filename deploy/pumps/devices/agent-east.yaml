# Written by `evenkeel compose`, which replaces it unless it was edited (bd914314d35d).
problem: fit
agents:
  - {name: east, data: "agent-east.csv"}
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
