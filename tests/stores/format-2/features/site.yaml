problem: fit
data: ../data.csv
label: failed
l1: 0.02
intercept: true
agent_count: 2
