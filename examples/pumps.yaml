# Which readings foretell a pump's failure? The data is generated: the log-odds of a failure are
# 0.15 * age_years + 0.9 * vibration + 0.12 * temperature - 13, and the other columns are noise.
problem: fit
data: pumps.csv
label: failed
loss: logistic
l1: 0.02
intercept: true
