# Four stations learn together which pumps are about to fail, and none shows its records.
# The data is synthetic: 40 rows a station, in standard deviations. The first has seen no failure.
problem: fit
split: rows
data: pumps.csv
label: failed
l1: 0.02
l2: 0.01
intercept: true
topology: ring
agents: [{name: north}, {name: east}, {name: south}, {name: west}]
