# A loop with no spanning tree.
#
#   A--sw1-------sw2--B
#        \       /
#         --sw3--
#
# An Ethernet frame has no hop count. One broadcast goes round the triangle in
# both directions, and would do so for ever; the simulation cuts it off at a
# bound. B gets a copy at every lap. The tables are ruined too: each copy has A
# as its source, so the bridges keep moving A from one port to another.
#
# Change the protocol to rstp, and B gets the frame once.

defaults:
  protocol: none

bridges:
  sw1:
    ports: {1: sw1-sw2, 2: sw1-sw3, 3: desk-a}
  sw2:
    ports: {1: sw1-sw2, 2: sw2-sw3, 3: desk-b}
  sw3:
    ports: {1: sw1-sw3, 2: sw2-sw3}

stations:
  A: desk-a
  B: desk-b

events:
  - {at: 10s, send: {from: A, to: broadcast}}
