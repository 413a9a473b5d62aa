# Six chargers share a 63 A fuse. x is a charger's current, and log_utility is its priority.
total: 63
sense: at_most
# A charger that is cut off for this many seconds drops to its fallback, and the others get the rest.
release_after: 30
agents:
  - {name: bay-1, fallback: 6, share: &car {min: 6, max: 16, cost: {log_utility: 1}}}
  - {name: bay-2, fallback: 6, share: *car}
  - {name: bay-3, fallback: 6, share: *car}
  - {name: bay-4, fallback: 6, share: *car}
  - {name: van, fallback: 6, share: {min: 6, max: 32, cost: {log_utility: 2}}}
  # Without a fallback, a charger that is cut off stops.
  - {name: visitor, share: {min: 6, max: 16, cost: {log_utility: 0.5}}}
