# Four stations fit one model that predicts pump failures, without sharing their records.
# The data is synthetic and standardised. Each station gets 40 rows, and the first station's rows
# contain no failure.
problem: fit
split: rows
data: pumps.csv
label: failed
l1: 0.02
l2: 0.01
intercept: true
topology: ring
agents: [{name: north}, {name: east}, {name: south}, {name: west}]
