# Six chargers share a 63 A fuse. x is a charger's current in amperes. A higher log_utility gives
# a charger a larger share.
total: 63
sense: at_most
# A charger that loses contact drops to its fallback after half this many seconds. After the full
# time it is released, and the others share what it held above its fallback.
release_after: 30
agents:
  - {name: bay-1, fallback: 6, share: &car {min: 6, max: 16, cost: {log_utility: 1}}}
  - {name: bay-2, fallback: 6, share: *car}
  - {name: bay-3, fallback: 6, share: *car}
  - {name: bay-4, fallback: 6, share: *car}
  - {name: van, fallback: 6, share: {min: 6, max: 32, cost: {log_utility: 2}}}
  # Without a fallback, a charger that is cut off stops.
  - {name: visitor, share: {min: 6, max: 16, cost: {log_utility: 0.5}}}
