# Flows in opposite directions, over a list of edges with a cut vertex.
periods: 3
period_hours: 0.25
total: [0, 40, -10]
topology: {edges: [[sun, hub], [hub, plant], [hub, mill], [mill, pump], [pump, grid], [grid, mill]]}
agents:
  - {name: sun, generator: {max: [0, 60, 30]}}
  - {name: hub, generator: {max: 0}}
  - {name: plant, generator: {max: 50, cost: {quadratic: 0.1, linear: [10, 30, 20]}}}
  - {name: mill, share: {min: 5, max: 40, weight: -1, cost: {log_utility: 300}}}
  - {name: pump, share: {min: -20, max: 0, cost: {quadratic: 0.5, linear: [30, 10, 25]}}}
  - {name: grid, share: {min: -100, max: 100, cost: {points: [[-1, -5], [0, 0], [1, 35]]}}}
