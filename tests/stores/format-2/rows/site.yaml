problem: fit
split: rows
data: ../data.csv
label: failed
l2: 0.1
agent_count: 3
topology: ring
