# Three agents each hold two readings of the same pumps, and learn which pairs foretell a failure.
# The group lasso keeps or drops a pair as a whole. The data is synthetic.
problem: fit
data: pumps.csv
label: failed
intercept: true
group_lasso: 0.05
groups: [[vibration, temperature], [flow, pressure], [current, starts]]
agent_count: 3
