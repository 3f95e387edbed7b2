# Four Open vSwitch bridges with two VLANs: two cores, and two floors cabled to both.
# They boot, floor2 loses its uplink to the root, and the link comes back.
bridges:
  core1:
    address: "02:0f:5c:00:01:00"
    protocol: rstp
    priority: 4096
    ports:
      1: {link: cores, cost: 2000, vlans: [10, 20]}
      2: {link: core1-floor1, cost: 20000, vlans: [10, 20]}
      3: {link: core1-floor2, cost: 20000, vlans: [10, 20]}
      4: {link: rack, cost: 2000, edge: true, vlans: [10, 20]}
  core2:
    address: "02:0f:5c:00:02:00"
    protocol: rstp
    priority: 8192
    ports:
      1: {link: cores, cost: 2000, vlans: [10, 20]}
      2: {link: core2-floor1, cost: 20000, vlans: [10, 20]}
      3: {link: core2-floor2, cost: 20000, vlans: [10, 20]}
  floor1:
    address: "02:0f:5c:00:03:00"
    protocol: rstp
    ports:
      1: {link: core1-floor1, cost: 20000, vlans: [10, 20]}
      2: {link: core2-floor1, cost: 20000, vlans: [10, 20]}
      3: {link: desk1, cost: 20000, edge: true, mode: access, pvid: 10}
  floor2:
    address: "02:0f:5c:00:04:00"
    protocol: rstp
    ports:
      1: {link: core1-floor2, cost: 20000, vlans: [10, 20]}
      2: {link: core2-floor2, cost: 20000, vlans: [10, 20]}
      3: {link: desk2, cost: 20000, edge: true, mode: access, pvid: 10}
      4: {link: lobby, cost: 20000, edge: true, mode: access, pvid: 20}
stations:
  files: {link: rack, vlan: 10, address: "02:aa:00:00:10:01"}
  recorder: {link: rack, vlan: 20, address: "02:aa:00:00:20:01"}
  desktop: {link: desk1, address: "02:aa:00:00:10:02"}
  laptop: {link: desk2, address: "02:aa:00:00:10:03"}
  camera: {link: lobby, address: "02:aa:00:00:20:02"}
events:
  - {at: 8s, send: {from: desktop, count: 3, every: 15s}}
  - {at: 8.2s, send: {from: files, to: laptop, count: 7, every: 5s}}
  - {at: 8.4s, send: {from: laptop, to: files, count: 7, every: 5s}}
  - {at: 8.6s, send: {from: recorder, to: camera, count: 7, every: 5s}}
  - {at: 8.8s, send: {from: camera, to: recorder, count: 7, every: 5s}}
  - {at: 15s, link-down: core1-floor2}
  - {at: 30s, link-up: core1-floor2}
