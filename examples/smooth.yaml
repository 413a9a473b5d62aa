# Smooth costs without limits, as the theorems behind `rcd` assume. The topology is two triangles
# that are joined by the edge from c to d.
# Try: evenkeel design examples/smooth.yaml --probabilities spectral
total: 100
topology:
  edges: [[a, b], [b, c], [c, a], [c, d], [d, e], [e, f], [f, d]]
agents:
  - {name: a, share: {cost: {quadratic: 0.5, linear: 2}}}
  - {name: b, share: {cost: {quadratic: 1, linear: -4}}}
  - {name: c, share: {cost: {quadratic: 8}}}
  - {name: d, share: {cost: {softplus: {a: 6, b: 5, c: 10, d: 12}}}}
  - {name: e, share: {cost: {softplus: {a: 1, b: -2, c: 40, d: 30}}}}
  - {name: f, share: {cost: {quadratic: 0.25, linear: 9}}}
