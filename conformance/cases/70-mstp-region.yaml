# The MST BPDU, and who is in the region. The tester's BPDUs have the switch's own
# name, revision and digest unless a step says otherwise.
protocol: mstp
anchors:
  - &offer {port: 1, every: 1s, root: root - 1, cost: 7, regional-root: peer3, internal-cost: 500}
  - &inside {expect: {port: 2, root: root - 1, cost: 7, regional-root: peer3}}
  - &outside {expect: {port: 2, root: root - 1, cost: 7 + port1.cost, regional-root: switch.id, internal-cost: 0}}
  - &campus {name: campus, revision: 1}

cases:
  - id: mstp/format/lengths
    purpose: An MST BPDU has 102 octets and 16 for each instance, and its Version 3 Length says so.
    clause: 802.1Q-2018 14.4
    steps:
      - always: {port: others, kind: mst, stray: 0, version1-length: 0, version3-length: 64 + 16 * switch.instances}

  - id: mstp/format/selector
    purpose: The format selector of the configuration identifier is 0.
    clause: 802.1Q-2018 13.8
    steps:
      - always: {port: others, selector: 0}

  - id: mstp/format/root-of-its-own-region
    purpose: A bridge that hears of no other is CIST root and regional root, at no cost and with all its hops.
    clause: 802.1Q-2018 13.10
    start: alone
    steps:
      - always: {port: all, regional-root: switch.id, cist-bridge: switch.id, internal-cost: 0, hops: 6..}

  - id: mstp/format/sender-follows-regional-root
    purpose: Within a region the regional root stands where RSTP has the sender, and the sender comes later.
    clause: 802.1Q-2018 14.4
    steps:
      - send: *offer
      - expect: {port: 2, root: root - 1, regional-root: peer3, cist-bridge: switch.id, port-id: port2.id}

  - id: mstp/region/same-identifier
    purpose: A neighbour with the same configuration identifier is inside the region, so the external cost does not grow.
    clause: 802.1Q-2018 13.10
    steps: [send: *offer, *inside]

  - id: mstp/region/other-name
    purpose: A neighbour whose region's name differs in its last octet alone is outside the region.
    clause: 802.1Q-2018 13.8
    steps: [send: {<<: *offer, region: switch.region + 1}, *outside]

  - id: mstp/region/other-revision
    purpose: A neighbour with another revision is outside the region.
    clause: 802.1Q-2018 13.8
    given: {switch.revision: ..0xfffe}
    steps: [send: {<<: *offer, revision: switch.revision + 1}, *outside]

  - id: mstp/region/other-digest
    purpose: A neighbour with the same name and revision, but another digest, is outside the region.
    clause: 802.1Q-2018 13.8
    steps: [send: {<<: *offer, digest: switch.digest + 1}, *outside]

  - id: mstp/region/other-selector
    purpose: A neighbour with another format selector is outside the region.
    clause: 802.1Q-2018 13.8
    steps: [send: {<<: *offer, selector: 1}, *outside]

  - id: mstp/region/rstp-neighbour
    purpose: A bridge whose root port hears RSTP is the regional root, though it has heard MSTP there before.
    clause: 802.1Q-2018 13.10
    steps:
      - send: {port: 1, every: 1s}
      - expect: {port: 2, regional-root: root}
      - send: {port: 1, every: 1s, kind: rst, root: root - 1, cost: 7}
      - *outside

  - id: mstp/region/records-from-outside-ignored
    purpose: The MSTI records of another region mean nothing here.
    clause: 802.1Q-2018 13.11
    instances: 1
    steps:
      - send: {<<: *offer, region: elsewhere, msti: {1: {}}}
      - *outside
      - always: {port: 2, msti: {1: {regional-root: not msti1.root}}}

  - id: mstp/validation/version3-length
    purpose: An MST BPDU whose Version 3 Length is no whole number of records is read as an RST BPDU.
    clause: 802.1Q-2018 14.5
    steps: [send: {<<: *offer, version3-length: 70, octets: 108}, *outside]

  - id: mstp/validation/version1-length
    purpose: An MST BPDU whose Version 1 Length is not 0 is read as an RST BPDU.
    clause: 802.1Q-2018 14.5
    steps: [send: {<<: *offer, version1-length: 1}, *outside]

  - id: mstp/validation/cut-short
    purpose: A version 3 BPDU of 101 octets is read as an RST BPDU.
    clause: 802.1Q-2018 14.5
    steps: [send: {<<: *offer, octets: 101}, *outside]

  - id: mstp/validation/later-version
    purpose: A sound MST BPDU of version 5 is read as one of version 3.
    clause: 802.1Q-2018 14.5
    steps: [send: {<<: *offer, version: 5}, *inside]

  - id: mstp/settings/name-and-revision
    purpose: The name is sent in its 32 octets, filled up with zeros, and the revision in 16 bits.
    clause: 802.1Q-2018 13.8
    setup: {region: {name: a-name-of-just-thirty-two-octets, revision: 0x1234}}
    model: false
    steps:
      - always: {port: 2, region: a-name-of-just-thirty-two-octets, revision: 0x1234}
      - configure: {region: *campus}
      - expect: {port: 2, region: campus, revision: 1, within: 12s}

  - id: mstp/digest/all-in-the-cist
    purpose: With every VLAN in the CIST, the digest is the one that the standard gives.
    clause: 802.1Q-2018 13.8
    setup: {region: *campus}
    steps:
      - always: {port: 2, digest: 0xac36177f50283cd4b83821d8ab26de62}

  - id: mstp/digest/all-in-one-instance
    purpose: With every VLAN in MSTI 1, the digest is the one that the standard gives.
    clause: 802.1Q-2018 13.8
    setup: {region: *campus, instances: {1: {vlans: all}}}
    steps:
      - always: {port: 2, digest: 0xe13a80f11ed0856acd4ee3476941c73b}

  - id: mstp/digest/each-vlan-in-its-place
    purpose: The digest is over each VLAN's instance in order, up to VLAN 4094.
    clause: 802.1Q-2018 13.8
    setup: {region: *campus, instances: {1: {vlans: 10}, 2: {vlans: [20, 4094]}}}
    steps:
      - always: {port: 2, digest: 0x07fa9818d9d7fd76fd40773f4f16d2f6}

  - id: mstp/format/record-for-each-instance
    purpose: Each instance has one record, with its number in the regional root, and they come in rising order.
    clause: 802.1Q-2018 14.4
    setup: {region: *campus, instances: {7: {vlans: 10}, 1: {vlans: 20}, 3: {vlans: 30}}}
    steps:
      - always: {port: 2, records: 3, version3-length: 112, msti: {1: {position: 1}, 3: {position: 2}, 7: {position: 3}}}
