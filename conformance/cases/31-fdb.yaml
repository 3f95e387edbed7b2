# The filtering database. A switch may take a moment to learn, and so the first probe
# that depends on it has a second. Each attempt has stations, a to h, of its own.
start: calm
anchors:
  - &a-speaks {probe: {port: 2, from: a, out: others}}
  - &a-is-known {probe: {port: 1, to: a, out: 2, within: 1s}}
  - &a-is-unknown {probe: {port: 1, to: a, out: others}}
  - &pin {configure: {static: [{address: &pinned "02:b5:00:00:00:01", port: 2}]}}
  - &pin-holds {probe: {port: 1, to: *pinned, out: 2, within: 1s}}

cases:
  - id: fdb/learn/source-address
    purpose: A frame for a station that has been heard leaves by that station's port alone, whichever that is.
    clause: 802.1D-2004 7.8
    steps:
      - *a-speaks
      - probe: {port: 3, from: b, out: others}
      - probe: {port: 1, from: c, out: others}
      - *a-is-known
      - probe: {port: 2, to: b, out: 3, within: 1s}
      - probe: {port: 3, to: c, out: 1, within: 1s}

  - id: fdb/learn/from-unicast
    purpose: A station is learned from a frame that is forwarded, as from one that is flooded.
    clause: 802.1D-2004 7.8
    steps:
      - *a-speaks
      - *a-is-known
      - probe: {port: 3, from: b, to: a, out: 2}
      - probe: {port: 1, to: b, out: 3, within: 1s}

  - id: fdb/filter/same-port
    purpose: A frame for a station on the port that it came in by goes nowhere.
    clause: 802.1D-2004 7.7.1
    steps:
      - *a-speaks
      - probe: {port: 2, to: a, out: none, within: 1s}

  - id: fdb/learn/from-filtered-frame
    purpose: A station is learned from a frame that goes nowhere.
    clause: 802.1D-2004 7.8
    steps:
      - *a-speaks
      - *a-is-known
      - probe: {port: 2, from: b, to: a, out: none}
      - probe: {port: 1, to: b, out: 2, within: 1s}

  - id: fdb/learn/not-the-destination
    purpose: Nothing is learned from a destination address.
    clause: 802.1D-2004 7.8
    steps:
      - probe: {port: 2, to: a, out: others}
      - wait: 300ms
      - *a-is-unknown

  - id: fdb/learn/not-a-group-address
    purpose: A group address is never learned, even from a frame that gives it as its source.
    clause: 802.1D-2004 7.8
    steps:
      - probe: {port: 2, from: a + 01:00:00:00:00:00, out: none, ignore: others}
      - probe: {port: 1, to: a + 01:00:00:00:00:00, out: others, for: 500ms}

  - id: fdb/learn/station-moves
    purpose: A station that is heard on another port is found there, and there alone, and may move back.
    clause: 802.1D-2004 7.8
    steps:
      - *a-speaks
      - *a-is-known
      - probe: {port: 3, from: a, out: others}
      - probe: {port: 1, to: a, out: 3, within: 1s}
      - *a-speaks
      - *a-is-known

  - id: fdb/learn/whole-address-counts
    purpose: Addresses that differ only in their first, third or last octet are different stations.
    clause: 802.1D-2004 7.9.2
    steps:
      - *a-speaks
      - *a-is-known
      - probe: {port: 1, to: a + 04:00:00:00:00:00, out: others}
      - probe: {port: 1, to: a + 00:00:01:00:00:00, out: others}
      - probe: {port: 1, to: a + 1, out: others}

  - id: fdb/learn/many-stations
    purpose: The table holds 300 stations on one port, and one on another beside them.
    clause: 802.1D-2004 7.9
    basis: safety
    steps:
      - probe: {port: 3, from: b, out: others}
      - probe: {port: 2, from: a, burst: 300, spread: from, out: others}
      - wait: 300ms
      - probe: {port: 1, to: a, burst: 300, spread: to, out: 2, within: 1s}
      - probe: {port: 1, to: b, out: 3}

  - id: fdb/ageing/lasts-the-least-time
    purpose: A silent station is still known after 8 s, since no ageing time is shorter than 10 s.
    clause: 802.1D-2004 7.9.2
    steps:
      - *a-speaks
      - wait: 8s
      - probe: {port: 1, to: a, out: 2}

  - id: fdb/filter/station-behind-blocked-port
    purpose: A frame for a known station does not leave by its port once that is blocked.
    clause: 802.1D-2004 7.7.1
    steps:
      - *a-speaks
      - *a-is-known
      - send: {port: 2, every: 1s, cost: port1.cost - 1}
      - probe: {port: 1, out: 3, within: 2s}
      - probe: {port: 1, to: a, out: none, ignore: 3, within: 1s}

  - id: fdb/ageing/follows-the-setting
    purpose: A silent station is forgotten after the ageing time, and not before.
    clause: 802.1D-2004 7.9.2
    steps:
      - &quick {configure: {ageing: 15s}}
      - *a-speaks
      - mark: heard
      - wait: 13s
      - probe: {port: 1, to: a, out: 2}
      - wait: {since: heard, for: 18s}
      - *a-is-unknown

  - id: fdb/ageing/renewed-by-source
    purpose: Each frame from a station starts its ageing time again.
    clause: 802.1D-2004 7.9.2
    steps:
      - *quick
      - *a-speaks
      - wait: 9s
      - *a-speaks
      - wait: 9s
      - probe: {port: 1, to: a, out: 2}

  - id: fdb/ageing/not-renewed-by-destination
    purpose: Frames for a silent station do not keep it known.
    clause: 802.1D-2004 7.9.2
    steps:
      - *quick
      - *a-speaks
      - *a-is-known
      - probe: {port: 1, to: a, out: others, within: 18s}

  - id: fdb/static/decides-the-port
    purpose: A frame for an address with a static entry leaves by that entry's port alone.
    clause: 802.1D-2004 7.9.1
    steps: [*pin, *pin-holds]

  - id: fdb/static/not-moved-by-learning
    purpose: A static entry stands when its address is heard on another port.
    clause: 802.1D-2004 7.8
    steps:
      - *pin
      - *pin-holds
      - probe: {port: 3, from: *pinned, out: none, ignore: others}
      - probe: {port: 1, to: *pinned, out: 2, for: 750ms}

  - id: fdb/static/never-ages
    purpose: A static entry outlasts the ageing time.
    clause: 802.1D-2004 7.9.1
    steps:
      - *quick
      - *pin
      - *pin-holds
      - wait: 18s
      - probe: {port: 1, to: *pinned, out: 2}
