# Chargers behind nested fuses. Each fuse is a link, and a charger's current flows through every fuse
# above it. Currents are in amperes, and a higher log_utility gives a charger a larger share.
problem: network
agents:
  - name: building
    links: [{name: main, capacity: 100}]
    flows:
      # It wants 20 A. Up to a constant, its cost is 0.01 * (20 - rate)^2.
      - {name: heat-pump, route: [main], max: 20, cost: {quadratic: 0.01, linear: -0.4}}
  - name: garage
    links: [{name: garage, capacity: 63}, {name: back-wall, capacity: 20}]
    flows:
      - {name: bay-1, route: [main, garage], min: 6, max: 32, cost: {log_utility: 1}}
      - {name: bay-2, route: [main, garage], min: 6, max: 32, cost: {log_utility: 2}}
      - {name: bay-3, route: [main, garage, back-wall], min: 6, max: 16, cost: {log_utility: 1}}
      - {name: bay-4, route: [main, garage, back-wall], min: 6, max: 16, cost: {log_utility: 1}}
  - name: yard
    links: [{name: yard, capacity: 32}]
    flows:
      - {name: van, route: [main, yard], min: 6, max: 32, cost: {log_utility: 3}}
      - {name: visitor, route: [main, yard], min: 6, max: 16, cost: {log_utility: 0.5}}
