# VLANs. The start state needs the three ports in one untagged VLAN, so each case
# sets up its own as its first step, and then waits until a frame gets through.
start: calm
anchors:
  - &trunk {untagged: 1, tagged: [10, 20]}
  - &trunk-and-access {configure: {ports: {1: *trunk, 2: {untagged: 10}, 3: {untagged: 20}}}}
  - &to-access {probe: {port: 1, vlan: 10, out: {2: untagged}, within: 2s}}
  - &trunks {configure: {ports: {1: *trunk, 2: *trunk, 3: *trunk}}}
  - &to-trunks {probe: {port: 1, vlan: 10, out: {others: 10}, within: 2s}}
  - &tagged-only {configure: {ports: {1: *trunk, 2: {tagged: [10, 20]}, 3: *trunk}}}

cases:
  - id: vlan/egress/untagged-member
    purpose: A frame leaves a port that is untagged in its VLAN without its tag, and otherwise unchanged.
    clause: 802.1Q-2018 8.6.4
    steps:
      - *trunk-and-access
      - *to-access
      - probe: {port: 1, vlan: 20, out: {3: untagged}}

  - id: vlan/egress/tagged-member
    purpose: A frame keeps its tag from trunk to trunk, while those of the native VLAN stay untagged.
    clause: 802.1Q-2018 8.6.4
    steps:
      - *trunks
      - *to-trunks
      - probe: {port: 1, out: {others: untagged}}

  - id: vlan/egress/members-only
    purpose: A frame is flooded only to the trunks that carry its VLAN.
    clause: 802.1Q-2018 8.6.4
    steps:
      - configure: {ports: {1: *trunk, 2: {untagged: 1, tagged: 10}, 3: {untagged: 1, tagged: 20}}}
      - probe: {port: 1, vlan: 10, out: {2: 10}, within: 2s}
      - probe: {port: 1, vlan: 20, to: a, out: {3: 20}}

  - id: vlan/egress/membership-ends
    purpose: A port that leaves a VLAN gets no more of its frames, even for a station that was learned there.
    clause: 802.1Q-2018 8.6.4
    steps:
      - *trunks
      - *to-trunks
      - probe: {port: 2, vlan: 10, from: a, out: others}
      - configure: {ports: {2: {untagged: 1, tagged: 20}}}
      - probe: {port: 1, vlan: 10, to: a, out: none, ignore: 3, within: 2s}

  - id: vlan/ingress/untagged-frame
    purpose: An untagged frame belongs to its port's VLAN, and gets that tag on a trunk.
    clause: 802.1Q-2018 6.9
    steps:
      - *trunk-and-access
      - probe: {port: 2, out: {1: 10}, within: 2s}
      - probe: {port: 3, out: {1: 20}}

  - id: vlan/ingress/priority-tagged-frame
    purpose: A frame tagged with VLAN 0 belongs to its port's VLAN, and keeps its priority.
    clause: 802.1Q-2018 6.9
    steps:
      - *trunk-and-access
      - *to-access
      - probe: {port: 2, vlan: 0, pcp: 5, out: {1: {vlan: 10, pcp: 5}}}

  - id: vlan/ingress/tagged-with-native-vlan
    purpose: A frame that is tagged with its port's untagged VLAN is admitted to it.
    clause: 802.1Q-2018 6.9
    steps:
      - *trunks
      - *to-trunks
      - probe: {port: 2, vlan: 1, out: {others: untagged}}

  - id: vlan/ingress/filtering
    purpose: A frame for a VLAN that its port is not in is discarded, so no station can hop into another.
    clause: 802.1Q-2018 8.6.2
    steps:
      - *trunk-and-access
      - *to-access
      - probe: {port: 2, vlan: 20, out: none}

  - id: vlan/ingress/unknown-vlan
    purpose: A frame for a VLAN that no port is in goes nowhere, and not into the native VLAN.
    clause: 802.1Q-2018 8.6.2
    steps:
      - *trunks
      - *to-trunks
      - probe: {port: 1, vlan: 30, out: none}

  - id: vlan/ingress/reserved-vlan
    purpose: A frame tagged with VLAN 4095 is discarded.
    clause: 802.1Q-2018 9.6
    steps:
      - *trunks
      - *to-trunks
      - probe: {port: 1, vlan: 4095, out: none}

  - id: vlan/ingress/tagged-frames-only
    purpose: A port that admits only tagged frames discards untagged and priority-tagged ones.
    clause: 802.1Q-2018 6.9
    steps:
      - *tagged-only
      - probe: {port: 2, vlan: 10, out: others, within: 2s}
      - probe: {port: 2, out: none}
      - probe: {port: 2, vlan: 0, pcp: 3, out: none}

  - id: vlan/tag/priority-is-kept
    purpose: A tag's priority is the same when it leaves.
    clause: 802.1Q-2018 6.9.3
    steps:
      - *trunks
      - *to-trunks
      - probe: {port: 1, vlan: 10, pcp: 1, out: others}
      - probe: {port: 1, vlan: 10, pcp: 6, out: others}

  - id: vlan/tag/all-twelve-bits
    purpose: VLANs that differ only in their high bits are kept apart, up to 4094.
    clause: 802.1Q-2018 9.6
    steps:
      - configure: {ports: {1: {untagged: 1, tagged: [254, 4094]}, 2: {untagged: 254}, 3: {untagged: 4094}}}
      - probe: {port: 1, vlan: 254, out: {2: untagged}, within: 2s}
      - probe: {port: 1, vlan: 4094, out: {3: untagged}}
      - probe: {port: 3, out: {1: 4094}}

  - id: vlan/tag/longest-frame
    purpose: A frame with 1,500 octets of payload has room for a tag as well.
    clause: 802.1Q-2018 6.5.8
    steps:
      - *trunk-and-access
      - *to-access
      - probe: {port: 2, size: 1514, out: {1: 10}}
      - probe: {port: 1, size: 1514, vlan: 10, out: {2: untagged}}

  - id: vlan/tag/outer-one-decides
    purpose: Of two tags the first gives the VLAN, and the second is payload.
    clause: 802.1Q-2018 6.9
    steps:
      - configure: {ports: {1: *trunk, 2: {untagged: 1, tagged: 10}, 3: {untagged: 1, tagged: 20}}}
      - probe: {port: 1, vlan: 10, out: {2: 10}, within: 2s}
      - probe: {port: 1, vlan: 10, ethertype: 0x8100, payload: 00 14 88 b5, out: {2: 10}}

  - id: vlan/learn/within-a-vlan
    purpose: A station is learned from a tagged frame, and frames of that VLAN are forwarded to it.
    clause: 802.1Q-2018 8.7
    steps:
      - *trunks
      - *to-trunks
      - probe: {port: 2, vlan: 20, from: a, out: others}
      - probe: {port: 1, vlan: 20, to: a, out: {2: 20}, within: 1s}

  # A switch may share one table among VLANs, and then discards the frame.
  - id: vlan/learn/no-way-into-another-vlan
    purpose: A frame does not reach a known station of another VLAN.
    clause: 802.1Q-2018 8.6.4
    steps:
      - *trunk-and-access
      - probe: {port: 2, from: a, out: {1: 10}, within: 2s}
      - probe: {port: 1, vlan: 20, to: a, out: none, ignore: 3, for: 500ms}

  - id: vlan/learn/not-from-refused-frames
    purpose: Nothing is learned from a frame that ingress filtering discards.
    clause: 802.1Q-2018 8.6.2
    steps:
      - *trunk-and-access
      - *to-access
      - probe: {port: 2, vlan: 20, from: a, out: none, ignore: others}
      - probe: {port: 1, vlan: 20, to: a, out: {3: untagged}}

  - id: vlan/tree/reserved-address-in-a-vlan
    purpose: A frame for a reserved address is not relayed in any VLAN.
    clause: 802.1Q-2018 8.6.3
    steps:
      - *trunks
      - *to-trunks
      - probe: {port: 1, vlan: 10, to: "01:80:c2:00:00:0e", out: none}

  - id: vlan/tree/bpdus-are-untagged
    purpose: A port that admits only tagged frames still sends and heeds untagged BPDUs.
    clause: 802.1Q-2018 8.13.9
    steps:
      - *tagged-only
      - *to-trunks
      - always: {port: 2, tagged: false}
      - send: {port: 2, every: 1s, root: root - 1}
      - expect: {port: 3, root: root - 1}

  - id: vlan/tree/blocked-in-every-vlan
    purpose: A port that the one spanning tree blocks relays no VLAN.
    clause: 802.1Q-2018 8.6.1
    steps:
      - *trunks
      - *to-trunks
      - send: {port: 2, every: 1s, cost: port1.cost - 1}
      - probe: {port: 1, vlan: 10, out: 3, within: 2s}
      - probe: {port: 2, vlan: 20, out: none}
