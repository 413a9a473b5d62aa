problem: network
agents:
  - name: house
    links: [{name: main, capacity: 30}]
    flows: [{name: oven, route: [main], max: 16, cost: {log_utility: 1}}]
  - name: garage
    links: [{name: spur, capacity: 20}]
    flows: [{name: car, route: [main, spur], max: 32, cost: {log_utility: 3}}]
