# The relay of data frames, whichever spanning tree runs. A probe is a broadcast unless
# it says otherwise, and fails if it comes back, comes twice or comes changed.
start: forwarding

cases:
  - id: relay/flood/broadcast
    purpose: A broadcast leaves once by every other port, and never by the one that it came in by.
    clause: 802.1D-2004 7.7
    ports: 3
    steps:
      - probe: {port: 1, out: others}
      - probe: {port: 2, out: others}
      - probe: {port: 3, out: others}

  - id: relay/flood/unknown-station
    purpose: A frame for a station that has not been heard leaves by every other port.
    clause: 802.1D-2004 7.9.5
    steps:
      - probe: {port: 1, to: a, out: others}
      - probe: {port: 2, to: b, out: others}

  - id: relay/flood/unregistered-group
    purpose: A frame for a group address that nobody has registered leaves by every other port.
    clause: 802.1D-2004 7.9.5
    steps:
      - probe: {port: 1, to: "03:b5:00:00:00:01", out: others}
      - probe: {port: 2, to: "03:b5:00:00:00:02", out: others}

  - id: relay/reserved/bridge-group-address
    purpose: No frame for the Bridge Group Address is relayed, even one that is no BPDU.
    clause: 802.1D-2004 7.12.6
    steps:
      - probe: {port: 2, to: "01:80:c2:00:00:00", out: none}

  - id: relay/reserved/the-other-fifteen
    purpose: No frame for 01:80:c2:00:00:01 to :0f is relayed.
    clause: 802.1D-2004 7.12.6
    steps:
      - probe: {port: 2, to: "01:80:c2:00:00:01", burst: 15, spread: to, out: none}

  - id: relay/reserved/range-ends
    purpose: The group addresses beside the sixteen reserved ones are relayed.
    clause: 802.1D-2004 7.12.6
    steps:
      - probe: {port: 1, to: "01:80:c2:00:00:10", out: others}
      - probe: {port: 1, to: "01:80:c2:00:01:00", out: others}

  - id: relay/frame/shortest
    purpose: A frame of the least size, 64 octets with its FCS, is relayed unchanged.
    clause: 802.1D-2004 7.7
    steps:
      - probe: {port: 1, size: 60, out: others}

  - id: relay/frame/longest
    purpose: A frame with 1,500 octets of payload is relayed unchanged.
    clause: 802.1D-2004 6.3.8
    steps:
      - probe: {port: 1, size: 1514, out: others}
      - probe: {port: 2, size: 1514, out: others}

  - id: relay/frame/any-ethertype
    purpose: A frame is relayed whatever protocol it carries.
    clause: 802.1D-2004 7.7
    steps:
      - probe: {port: 1, ethertype: 0x0600, out: others}
      - probe: {port: 1, ethertype: 0x88b6, out: others}
      - probe: {port: 1, ethertype: 0xfefe, out: others}

  - id: relay/frame/length-in-place-of-type
    purpose: An LLC frame, which has a length where others have a type, is relayed unchanged.
    clause: 802.1D-2004 7.7
    steps:
      - probe: {port: 1, ethertype: length, payload: e0 e0 03, out: others}
      - probe: {port: 1, ethertype: length, payload: aa aa 03 00 00 00 88 b5, size: 200, out: others}

  - id: relay/frame/bpdu-header-to-a-station
    purpose: A frame with the LLC header of a BPDU, but for a station's address, is data like any other.
    clause: 802.1D-2004 7.12.3
    steps:
      - probe: {port: 1, to: a, ethertype: length, payload: 42 42 03, out: others}

  - id: relay/frame/order-is-kept
    purpose: Frames between two stations leave in the order in which they came, and none is lost or doubled.
    clause: 802.1D-2004 7.7.3
    steps:
      - probe: {port: 1, from: a, to: b, burst: 48, out: others}
