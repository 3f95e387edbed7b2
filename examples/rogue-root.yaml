# A rogue root. Compare rogue-root-guarded.yaml.
#
#          core
#         /    \
#    floor1 -- floor2 --desk-- rogue
#
# The protocol believes every BPDU. At 30 s someone plugs a switch of priority 0
# into a port meant for a station, and the whole network takes it for the root.
# The blocked port moves: floor1 now blocks its link to the core, and its traffic
# goes round by floor2.

bridges:
  core:
    priority: 4096
    ports: {1: core-floor1, 2: core-floor2}
  floor1:
    ports: {1: core-floor1, 2: floor1-floor2}
  floor2:
    ports:
      1: core-floor2
      2: floor1-floor2
      3: {link: desk, edge: true}
  rogue:
    priority: 0
    power: off
    ports: {1: desk}

events:
  - {at: 30s, bridge-on: rogue}
