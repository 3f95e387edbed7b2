# Both ways to the root cost low the same. When the one out of sight fails, only its message age changes.
defaults: {protocol: stp}
bridges:
  top: {priority: 4096, ports: {1: direct, 2: up}}
  side: {ports: {1: {link: up, cost: 4}, 2: across}}
  low: {ports: {1: {link: direct, cost: 23}, 2: {link: across, cost: 19}, 3: desk}}
events: [{at: 201, link-down: direct}]
---
until: 260s
replays:
  - {from: 70s, links: [across, desk], topology: true, live: true, ports: {195s: [low across alternate blocking], 215s: [low across unknown unknown]}}
