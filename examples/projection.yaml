# An inverter is asked for 9 kW and 9 kvar. Each agent has a private constraint, and together they
# find the nearest operating point that satisfies all three.
problem: projection
point: [9, 9]
topology: line
agents:
  - {name: inverter, ball: {radius: 10}}
  - {name: battery, box: {lower: [-8, -.inf], upper: [8, .inf]}}
  - {name: voltage, halfspace: {normal: [1, 3], offset: 24}}
