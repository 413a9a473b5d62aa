# Smooth costs without limits. The mean slope travels over a tree that leaves some edges out.
total: 40
method: projected-gradient
topology: grid
agents:
  - {name: a, share: {cost: {quadratic: 1, linear: 3}}}
  - {name: b, share: {cost: {quadratic: 0.5}, weight: -1}}
  - {name: c, share: {cost: {softplus: {a: 1.5, b: 2, c: 4, d: 1}}}}
  - {name: d, share: {cost: {quadratic: 3, linear: -5}, weight: 2}}
  - {name: e, share: {cost: {quadratic: 0.75, linear: 12}}}
  - {name: f, share: {cost: {quadratic: 1.25}}}
