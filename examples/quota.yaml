# Five services share an API's limit of 1,000 units a second. x is a service's requests a second,
# and weight is the number of units that one of its requests uses.
total: 1000
sense: at_most
topology: ring
agents:
  - name: checkout
    share: {min: 50, max: 300, cost: {log_utility: 8}}
  - name: search
    share: {min: 20, max: 600, cost: {log_utility: 4}}
  - name: mail
    share: {min: 5, max: 40, cost: {log_utility: 1}}
  - name: reports
    share: {min: 1, max: 100, weight: 5, cost: {log_utility: 2}}
  - name: backup
    share: {min: 1, max: 50, weight: 10, cost: {log_utility: 1}}
