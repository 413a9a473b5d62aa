# The oracle designs its probabilities again whenever the members change. One agent only relays.
periods: 2
total: [70, 30]
method: rcd
probabilities: lipschitz
topology: complete
agents:
  - {name: a, generator: {max: 50, cost: {quadratic: 1}}}
  - {name: b, generator: {max: 50, cost: {quadratic: 0.25, linear: [2, 9]}}}
  - {name: hub, relay: {}}
  - {name: c, generator: {max: 50, cost: {quadratic: 0.5}}}
  - {name: d, generator: {max: 50, cost: {quadratic: 2}}}
