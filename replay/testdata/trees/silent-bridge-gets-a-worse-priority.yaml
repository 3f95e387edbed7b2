# low sends no hellos, so nothing shows its new priority. With the old one it would become the root when top stops.
defaults: {protocol: stp}
bridges:
  top: {priority: 4096, ports: {1: up}}
  mid: {priority: 36864, ports: {1: up, 2: down}}
  low: {protocol: rstp, ports: {1: down}}
events:
  - {at: 61, set: {bridge: low, priority: 61440}}
  - {at: 101, bridge-off: top}
---
until: 200s
replays:
  - topology: true
    never: [low on down is now an alternate port, low on down is by now an alternate port]
