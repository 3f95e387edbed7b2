# Settings, and what management reports. These cases need a driver.
anchors:
  - &stp {protocol: stp}
  - &rstp {protocol: [rstp, mstp]}
  - &below {port: 2, every: 250ms, role: root, cost: port1.cost + 1000}
  # A port is made an edge port while its link is down, so that no BPDU still on its way can undo that.
  - &down {link-down: 2}
  - &pause {wait: 1500ms}
  - &up {link-up: 2}

cases:
  - &priority
    <<: *stp
    id: stp/settings/bridge-priority
    purpose: A bridge whose priority is raised above the root's takes over.
    clause: 802.1D-1998 8.8.4
    start: alone
    setup: {priority: 0x8000}
    steps:
      - send: {port: 1, every: 1s, root: 4000.02b500000001}
      - expect: {port: 2, root: 4000.02b500000001}
      - configure: {priority: 0x1000}
      - expect: {port: all, root: switch.id, bridge: switch.id, cost: 0, within: switch.hello + 10s}
  - {<<: [*rstp, *priority], id: rstp/settings/bridge-priority, clause: 802.1D-2004 17.13}

  - &port-cost
    <<: *stp
    id: stp/settings/port-cost
    purpose: A port's own cost counts in the choice of root port, and a change to it takes effect at once.
    clause: 802.1D-1998 8.8.6
    setup: {ports: {1: {cost: 100}, 2: {cost: 200}}}
    steps:
      - send: {port: 2, every: 1s, cost: 10}
      - always: {port: 3, cost: 100}
      - configure: {ports: {1: {cost: 300}}}
      - expect: {port: 3, root: root, cost: 210}
  - {<<: [*rstp, *port-cost], id: rstp/settings/port-cost, clause: 802.1D-2004 17.13}

  - &port-priority
    <<: *stp
    id: stp/settings/port-priority
    purpose: A port's priority is the top of the identifier that it sends.
    clause: 802.1D-1998 8.8.5
    steps:
      - configure: {ports: {2: {priority: 64}}}
      - expect: {port: 2, port-id: 0x4000..0x4fff}
  - {<<: [*rstp, *port-priority], id: rstp/settings/port-priority, clause: 802.1D-2004 17.13}

  - &timers
    <<: *stp
    id: stp/settings/timers
    purpose: A bridge's own timers show when it is root, and only then.
    clause: 802.1D-1998 8.5.3
    steps:
      - configure: {timers: {hello: 2s, max-age: 10s, forward-delay: 7s}}
      - always: {port: 2, max-age: 6s, forward-delay: 4s}
      - stop: 1
      - expect: {port: 2, root: switch.id, hello: 2s, max-age: 10s, forward-delay: 7s, within: 12s}
  - {<<: [*rstp, *timers], id: rstp/settings/timers, clause: 802.1D-2004 17.13}

  - <<: *stp
    id: stp/settings/status-is-true
    purpose: Management reports the root and the port states that the wire shows.
    clause: 802.1D-1998 14.8
    start: forwarding
    steps:
      - send: {port: 2, every: 1s, cost: port1.cost - 1}
      - status: {root: root, port: 1, state: forwarding}
      - status: {port: 2, state: blocking}

  - <<: *rstp
    id: rstp/settings/status-is-true
    purpose: Management reports the root and the port roles that the wire shows.
    clause: 802.1D-2004 14.8
    start: forwarding
    steps:
      - send: {port: 2, every: 1s, cost: port1.cost - 1}
      - status: {root: root, port: 1, role: root, state: forwarding}
      - status: {port: 2, role: alternate, state: discarding}

  - <<: *rstp
    id: rstp/settings/hold-count
    purpose: A hold count of 2 allows a burst of two BPDUs, and then one a second.
    clause: 802.1D-2004 17.13.12
    traits: point-to-point
    setup: {hold-count: 2}
    start: calm
    steps:
      - send: {port: 1, every: 50ms, proposal: true}
      - count: {port: 1, for: 1500ms, is: 1..4}

  - <<: *rstp
    id: rstp/settings/shared-link-ignores-agreement
    purpose: On a link that is not point-to-point, an agreement does not let a port forward.
    clause: 802.1D-2004 17.21.9
    start: forwarding
    given: {switch.hello: 2s..4s}
    steps:
      - configure: {ports: {2: {point-to-point: false}}}
      - send: {port: 2, every: 1s, cost: port1.cost - 1}
      - probe: {port: 1, out: 3, within: 2s}
      - send: {port: 2, cost: port1.cost + 1000}
      - send: {<<: *below, agreement: true}
      - probe: {port: 1, out: 3, for: 2 * root.hello - 1400ms}

  - <<: *rstp
    id: rstp/edge/forwards-at-once
    purpose: An edge port forwards as soon as its link is up, and that is no topology change.
    clause: 802.1D-2004 17.25
    start: calm
    steps:
      - *down
      - configure: {ports: {2: {edge: true, auto-edge: false}}}
      - *pause
      - *up
      - expect: {port: 2, within: 8s}
      - probe: {port: 1, out: others, within: 1s}
      - silence: {port: all, for: switch.hello, tc: true}

  - <<: *rstp
    id: rstp/edge/spared-by-sync
    purpose: An edge port goes on forwarding while the others stop for a proposal.
    clause: 802.1D-2004 17.29.3
    start: forwarding
    steps:
      - *down
      - configure: {ports: {2: {edge: true}}}
      - *pause
      - *up
      - probe: {port: 1, out: others, within: 8s}
      - send: {port: 1, every: 1s, cost: 500, proposal: true}
      - probe: {port: 1, out: 2, within: 1s}

  - <<: *rstp
    id: rstp/edge/spared-by-flush
    purpose: A topology change does not flush the addresses of an edge port.
    clause: 802.1D-2004 17.31
    start: calm
    steps:
      - *down
      - configure: {ports: {2: {edge: true}}}
      - *pause
      - *up
      - probe: {port: 2, from: a, out: others, within: 8s}
      - send: {port: 1, tc: true}
      - expect: {port: 3, tc: true}
      - probe: {port: 1, to: a, out: 2, for: 750ms}

  - <<: *rstp
    id: rstp/edge/lost-on-bpdu
    purpose: An edge port that hears a BPDU is an edge port no longer, and stops for a proposal like the others.
    clause: 802.1D-2004 17.23
    start: forwarding
    steps:
      - *down
      - configure: {ports: {2: {edge: true}}}
      - *pause
      - *up
      - probe: {port: 1, out: others, within: 8s}
      - send: *below
      - wait: 300ms
      - stop: 1
      - send: {port: 3, every: 1s, root: root - 1, proposal: true}
      - probe: {port: 3, out: none, ignore: 1, within: 1s}

  - <<: *rstp
    id: rstp/edge/detected-by-silence
    purpose: With auto-edge, a port whose proposals meet only silence forwards after Migrate Time.
    clause: 802.1D-2004 17.25
    traits: point-to-point
    start: forwarding
    steps:
      - configure: {ports: {2: {edge: false, auto-edge: true}}}
      - send: {port: 1, every: 1s, max-age: 20s, forward-delay: 15s}
      - *down
      - *pause
      - *up
      - mark: up
      - expect: {port: 2, within: 8s, as: heard}
      - probe: {port: 1, out: 3, since: up, for: 1500ms}
      - probe: {port: 1, out: others, since: heard, within: 5s}

  - <<: *rstp
    id: rstp/edge/not-detected-when-off
    purpose: Without auto-edge, a port that hears nothing waits for its timers.
    clause: 802.1D-2004 17.25
    start: forwarding
    steps:
      - configure: {ports: {2: {edge: false, auto-edge: false}}}
      - send: {port: 1, every: 1s, max-age: 20s, forward-delay: 15s}
      - *down
      - *pause
      - *up
      - probe: {port: 1, out: 3, for: 6s}

  - <<: *rstp
    id: rstp/migration/check-tries-rstp-once
    purpose: A migration check makes a port try RSTP, and it falls back again if the neighbour has not changed.
    clause: 802.1D-2004 17.19.13
    steps:
      - send: {port: 2, kind: config, cost: port1.cost + 1000}
      - expect: {port: 2, kind: config}
      - configure: {ports: {2: {migration-check: true}}}
      - expect: {port: 2, kind: rst | mst}
      - send: {port: 2, every: 500ms, kind: config, cost: port1.cost + 1000}
      - expect: {port: 2, kind: config, within: switch.hello + 6s}
