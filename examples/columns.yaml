# Three agents each hold two columns of sensor readings for the same pumps. Together they fit a model
# that predicts failures. The group lasso keeps or drops each pair of columns as a whole. The data is
# synthetic.
problem: fit
data: pumps.csv
label: failed
intercept: true
group_lasso: 0.05
groups: [[vibration, temperature], [flow, pressure], [current, starts]]
agent_count: 3
