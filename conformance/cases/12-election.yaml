# The choice of root, root port and designated ports. Where two offers give the
# same cost, each carries a forward delay of its own, and the one that the switch
# passes on shows which port it chose.
anchors:
  - &stp {protocol: stp}
  - &rstp {protocol: [rstp, mstp]}
  # These two come to the same root path cost. Only the last tie-break favours the first.
  - &on-lower {port: lower, every: 1s, root: root - 1, cost: 1000 + higher.cost, forward-delay: 5s}
  - &on-higher {port: higher, every: 1s, root: root - 1, cost: 1000 + lower.cost, forward-delay: 6s}
  - &lower-chosen {port: 3, root: root - 1, forward-delay: 5s}
  - &higher-chosen {port: 3, root: root - 1, forward-delay: 6s}

cases:
  - &worse-root
    <<: *stp
    id: stp/election/worse-root-ignored
    purpose: A root whose identifier is worse by one is not adopted, however low its cost.
    clause: 802.1D-1998 8.6.8
    steps:
      - send: {port: 1, every: 1s, root: root - 1, cost: 5000}
      - send: {port: 2, every: 1s, root: root}
      - expect: {port: 2, root: root - 1, cost: 5000 + port1.cost}
      - always: {port: 2, root: root - 1}
  - {<<: [*rstp, *worse-root], id: rstp/election/worse-root-ignored, clause: 802.1D-2004 17.6}

  - &priority-first
    <<: *stp
    id: stp/election/priority-before-address
    purpose: A worse priority is not made up for by a lower address.
    clause: 802.1D-1998 9.2.5
    steps:
      - send: {port: 2, every: 1s, root: 1000.000000000001}
      - wait: 200ms
      - send: {port: 1, every: 1s, root: root - 1}
      - expect: {port: 2, root: root - 1}
  - {<<: [*rstp, *priority-first], id: rstp/election/priority-before-address, clause: 802.1D-2004 9.2.5}

  - &extension
    <<: *stp
    id: stp/election/all-priority-bits-count
    purpose: The low 12 bits of a priority, the system identifier extension, are compared too.
    clause: 802.1D-1998 9.2.5
    steps:
      - send: {port: 2, every: 1s, root: 0001.000000000001}
      - wait: 200ms
      - send: {port: 1, every: 1s, root: root - 1}
      - expect: {port: 2, root: root - 1}
  - {<<: [*rstp, *extension], id: rstp/election/all-priority-bits-count, clause: 802.1D-2004 9.2.5}

  - &unsigned
    <<: *stp
    id: stp/election/identifiers-are-unsigned
    purpose: Identifiers are compared as unsigned numbers, first octet first.
    clause: 802.1D-1998 9.2.5
    steps:
      - send: {port: 2, every: 1s, root: f000.000000000001}
      - send: {port: 3, every: 1s, root: 0000.820000000000}
      - wait: 200ms
      - send: {port: 1, every: 1s, root: root - 1}
      - expect: {port: [2, 3], root: root - 1}
  - {<<: [*rstp, *unsigned], id: rstp/election/identifiers-are-unsigned, clause: 802.1D-2004 9.2.5}

  - &lower-cost
    <<: *stp
    id: stp/election/lower-cost-wins
    purpose: A root path cost that is lower by one wins, although its sender is the worse bridge.
    clause: 802.1D-1998 8.6.8
    steps:
      - send: {<<: *on-lower, bridge: peer1}
      - expect: *lower-chosen
      - send: {<<: *on-higher, bridge: peer2, cost: 999 + lower.cost}
      - expect: {port: 3, root: root - 1, cost: 999 + lower.cost + higher.cost}
      - always: {port: 3, cost: 999 + lower.cost + higher.cost}
  - {<<: [*rstp, *lower-cost], id: rstp/election/lower-cost-wins, clause: 802.1D-2004 17.6}

  - &lower-bridge
    <<: *stp
    id: stp/election/lower-sender-wins
    purpose: At equal cost the sender with the better identifier wins, although its port is the worse.
    clause: 802.1D-1998 8.6.8
    steps:
      - send: {<<: *on-lower, bridge: peer2, port-id: 0x8001}
      - expect: *lower-chosen
      - send: {<<: *on-higher, bridge: peer1, port-id: 0x8002}
      - expect: *higher-chosen
      - always: *higher-chosen
  - {<<: [*rstp, *lower-bridge], id: rstp/election/lower-sender-wins, clause: 802.1D-2004 17.6}

  - &lower-port
    <<: *stp
    id: stp/election/lower-sending-port-wins
    purpose: Of two links to one bridge, the one from its better port wins, by priority before number.
    clause: 802.1D-1998 8.6.8
    steps:
      - send: {<<: *on-lower, bridge: peer1, port-id: 0x8001}
      - expect: *lower-chosen
      - send: {<<: *on-higher, bridge: peer1, port-id: 0x7002}
      - expect: *higher-chosen
      - always: *higher-chosen
  - {<<: [*rstp, *lower-port], id: rstp/election/lower-sending-port-wins, clause: 802.1D-2004 17.6}

  - &receiving-port
    <<: *stp
    id: stp/election/lower-receiving-port-wins
    purpose: When two ports hear the same sender, the one with the better identifier is the root port.
    clause: 802.1D-1998 8.6.8
    steps:
      - send: {<<: *on-higher, bridge: peer1}
      - expect: *higher-chosen
      - send: {<<: *on-lower, bridge: peer1}
      - expect: *lower-chosen
      - always: *lower-chosen
  - {<<: [*rstp, *receiving-port], id: rstp/election/lower-receiving-port-wins, clause: 802.1D-2004 17.6}

  - &designated-by-cost
    <<: *stp
    id: stp/designated/kept-against-higher-cost
    purpose: A port stays designated against a better bridge whose root path cost is higher by one.
    clause: 802.1D-1998 8.6.9
    steps:
      - send: {port: 2, every: 1s, cost: port1.cost + 1, bridge: switch.id - 1}
      - &settle {wait: 300ms}
      - &still-designated {always: {port: 2, bpdus: 2, root: root, cost: port1.cost}}
  - {<<: [*rstp, *designated-by-cost], id: rstp/designated/kept-against-higher-cost, clause: 802.1D-2004 17.21.25}

  - &designated-by-id
    <<: *stp
    id: stp/designated/kept-against-worse-bridge
    purpose: At equal cost a port stays designated against a bridge whose identifier is worse by one.
    clause: 802.1D-1998 8.6.9
    steps:
      - send: {port: 2, every: 1s, cost: port1.cost, bridge: switch.id + 1, port-id: 0x0001}
      - *settle
      - *still-designated
  - {<<: [*rstp, *designated-by-id], id: rstp/designated/kept-against-worse-bridge, clause: 802.1D-2004 17.21.25}

  - &designated-by-port
    <<: *stp
    id: stp/designated/kept-against-own-worse-port
    purpose: A port stays designated when it hears a worse port of its own bridge.
    clause: 802.1D-1998 8.6.9
    steps:
      - send: {port: 2, every: 1s, cost: port1.cost, bridge: switch.id, port-id: 0xffff}
      - *settle
      - *still-designated
  - {<<: [*rstp, *designated-by-port], id: rstp/designated/kept-against-own-worse-port, clause: 802.1D-2004 17.21.25}

  - &yields-to-cost
    <<: *stp
    id: stp/designated/yields-to-lower-cost
    purpose: A port stops sending when a worse bridge offers its LAN a root path cost that is lower by one.
    clause: 802.1D-1998 8.6.9
    steps:
      - send: {port: 2, every: 1s, cost: port1.cost - 1, bridge: f000.02b50000f020}
      - &yield {wait: 1200ms}
      - &silent {silence: {port: 2, for: switch.hello + 500ms, role: designated | unknown}}
  - {<<: [*rstp, *yields-to-cost], id: rstp/designated/yields-to-lower-cost, clause: 802.1D-2004 17.21.25}

  - &yields-to-id
    <<: *stp
    id: stp/designated/yields-to-better-bridge
    purpose: At equal cost a port yields to a bridge whose identifier is better by one.
    clause: 802.1D-1998 8.6.9
    steps:
      - send: {port: 2, every: 1s, cost: port1.cost, bridge: switch.id - 1, port-id: 0xffff}
      - *yield
      - *silent
  - {<<: [*rstp, *yields-to-id], id: rstp/designated/yields-to-better-bridge, clause: 802.1D-2004 17.21.25}

  - &yields-to-own
    <<: *stp
    id: stp/designated/yields-to-own-better-port
    purpose: A port yields when it hears a better port of its own bridge, as through a hub.
    clause: 802.1D-1998 8.6.9
    given: {port2.id: 0x1000..}
    steps:
      - send: {port: 2, every: 1s, cost: port1.cost, bridge: switch.id, port-id: 0x0fff}
      - *yield
      - *silent
  - {<<: [*rstp, *yields-to-own], id: rstp/designated/yields-to-own-better-port, clause: 802.1D-2004 17.21.25}

  - &root-port-silent
    <<: *stp
    id: stp/designated/root-port-sends-no-offer
    purpose: The root port offers nothing back towards the root.
    clause: 802.1D-1998 8.6.4
    steps:
      - wait: 300ms
      - silence: {port: 1, for: switch.hello + 500ms, role: designated | unknown}
  - {<<: [*rstp, *root-port-silent], id: rstp/designated/root-port-sends-no-offer, clause: 802.1D-2004 17.26}

  - &adds-cost
    <<: *stp
    id: stp/cost/receiving-port-cost-added
    purpose: The root path cost is the one heard plus that of the root port, whichever port that is.
    clause: 802.1D-1998 8.6.8
    steps:
      - send: {port: 3, every: 1s, root: root - 1, cost: 100}
      - expect: {port: [1, 2], root: root - 1, cost: 100 + port3.stated-cost}
      - send: {port: 2, every: 1s, root: root - 2, cost: 10}
      - expect: {port: [1, 3], root: root - 2, cost: 10 + port2.stated-cost}
      - send: {port: 1, every: 1s, root: root - 3, cost: 0}
      - expect: {port: [2, 3], root: root - 3, cost: port1.stated-cost}
  - {<<: [*rstp, *adds-cost], id: rstp/cost/receiving-port-cost-added, clause: 802.1D-2004 17.6}

  - &carries-32
    <<: *stp
    id: stp/cost/all-32-bits-passed-on
    purpose: A root path cost beyond 16 bits is passed on whole.
    clause: 802.1D-1998 9.2.6
    steps:
      - send: {port: 1, every: 1s, root: root - 1, cost: 0x1234ffff}
      - expect: {port: 2, root: root - 1, cost: 0x1234ffff + port1.cost}
  - {<<: [*rstp, *carries-32], id: rstp/cost/all-32-bits-passed-on, clause: 802.1D-2004 9.2.6}

  - &compares-32
    <<: *stp
    id: stp/cost/all-32-bits-compared
    purpose: A long 32-bit cost loses to a short one, although its low 16 bits are less.
    clause: 802.1D-1998 9.2.6
    steps:
      - send: {port: 1, every: 1s, root: root - 1, cost: 0x40000001}
      - expect: {port: 3, root: root - 1}
      - send: {port: 2, every: 1s, root: root - 1, cost: 30000}
      - expect: {port: [1, 3], root: root - 1, cost: 30000 + port2.cost}
  - {<<: [*rstp, *compares-32], id: rstp/cost/all-32-bits-compared, clause: 802.1D-2004 9.2.6}

  # The standard does not say what happens. To saturate and to ignore the BPDU are both safe.
  - &no-wrap
    <<: *stp
    id: stp/cost/sum-does-not-wrap
    purpose: A root path cost near the top of its range does not wrap round and become the best path of all.
    clause: 802.1D-1998 8.6.8
    basis: safety
    model: false
    steps:
      - send: {port: 1, every: 1s, root: root - 1, cost: 0xfffffff0}
      - silence: {port: 2, for: 2s, root: root - 1, cost: ..0xffffffef}
      - send: {port: 1, every: 1s, root: root - 2, cost: 0xffffffff}
      - silence: {port: 2, for: 2s, root: root - 2, cost: ..0xffffffef}
  - {<<: [*rstp, *no-wrap], id: rstp/cost/sum-does-not-wrap, clause: 802.1D-2004 17.6}

  - &not-relayed
    <<: *stp
    id: stp/bpdu/never-relayed
    purpose: A BPDU ends at the bridge; it is neither flooded to other ports nor reflected to its sender.
    clause: 802.1D-1998 7.12.6
    start: forwarding
    steps:
      - send: {port: 2, cost: port1.cost + 1000}
      - silence: {port: all, for: 1500ms, bridge: peer1 | peer2}
  - {<<: [*rstp, *not-relayed], id: rstp/bpdu/never-relayed, clause: 802.1D-2004 7.12.6}
