problem: projection
point: [9, 9]
agents:
  - {name: inverter, ball: {radius: 10}}
  - {name: battery, box: {lower: [-6, -20], upper: [6, 20]}}
