# Learning across two bridges.
#
#    A  B        C  D        E  F
#    |  |        |  |        |  |
#   [left]--b1--[middle]--b2--[right]
#
# A bridge learns where a station is from the source address of its frames. It
# floods a frame for an address that it has not learned, forwards one whose port
# it knows, and filters one for a station on the LAN that the frame came from.
#
# At the end b1 has A on left, and C and E on middle. b2 has A and C on middle,
# and E on right. Neither knows B, D or F, which never send.

defaults:
  protocol: none # there is no loop, so no spanning tree is needed

bridges:
  b1:
    ports: {1: left, 2: middle}
  b2:
    ports: {1: middle, 2: right}

stations:
  A: left
  B: left
  C: middle
  D: middle
  E: right
  F: right

events:
  # Nobody knows F, so both bridges flood. Both learn A.
  - {at: 1s, send: {from: A, to: F}}
  # b1 forwards to left. b2 has A on the LAN that the frame came from, and filters it.
  - {at: 2s, send: {from: C, to: A}}
  # b2 forwards to middle, where b1 overhears the frame, learns E and filters it.
  - {at: 3s, send: {from: E, to: C}}
