# Two VLANs on two MSTP trees, so that both uplinks carry traffic.
#
#   core1 ------- core2      core1 is the root of instance 1 (VLAN 10)
#       \         /          core2 is the root of instance 2 (VLAN 20)
#      uplink1  uplink2
#         \     /
#          access
#
# With one tree, one uplink would be idle. Here access blocks uplink2 in instance
# 1 and uplink1 in instance 2. The tables show VLAN 10 arriving by one and VLAN
# 20 by the other.
#
# The bridges are one region because name, revision and the VLANs of each
# instance agree. Change one of them on one bridge to see the region split.

defaults:
  protocol: mstp
  region: {name: campus, revision: 1}
  instances:
    1: {vlans: [10]}
    2: {vlans: [20]}

bridges:
  core1:
    priority: 4096
    instances:
      1: {priority: 4096}
      2: {priority: 8192}
    ports:
      1: core
      2: uplink1
      3: {link: rack1, mode: access, pvid: 10, edge: true}
  core2:
    priority: 8192
    instances:
      1: {priority: 8192}
      2: {priority: 4096}
    ports:
      1: core
      2: uplink2
      3: {link: rack2, mode: access, pvid: 20, edge: true}
  access:
    ports:
      1: uplink1
      2: uplink2
      3: {link: desk1, mode: access, pvid: 10, edge: true}
      4: {link: desk2, mode: access, pvid: 20, edge: true}

stations:
  files: rack1
  calls: rack2
  laptop: desk1
  phone: desk2

events:
  - {at: 10s, send: {from: laptop, to: files}}
  - {at: 11s, send: {from: files, to: laptop}}
  - {at: 12s, send: {from: phone, to: calls}}
  - {at: 13s, send: {from: calls, to: phone}}
