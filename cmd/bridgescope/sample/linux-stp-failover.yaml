# Three Linux bridges in a triangle, with the default timers. West blocks its port to
# east until its link to the root is pulled, and then takes 30 s to open it.
bridges:
  core:
    address: "02:c0:4e:00:01:00"
    protocol: stp
    priority: 4096
    ports:
      1: {link: core-east, cost: 4}
      2: {link: core-west, cost: 4}
      3: {link: rack, cost: 4}
  east:
    address: "02:c0:4e:00:02:00"
    protocol: stp
    ports:
      1: {link: core-east, cost: 4}
      2: {link: east-west, cost: 19}
      3: {link: east-desk, cost: 19}
  west:
    address: "02:c0:4e:00:03:00"
    protocol: stp
    ports:
      1: {link: core-west, cost: 4}
      2: {link: east-west, cost: 19}
      3: {link: west-desk, cost: 19}
stations:
  server: {link: rack, address: "02:aa:00:00:00:10"}
  printer: {link: east-desk, address: "02:aa:00:00:00:20"}
  laptop: {link: west-desk, address: "02:aa:00:00:00:30"}
events:
  - {at: 71s, send: {from: laptop}}
  - {at: 71.3s, send: {from: server, to: laptop, count: 20, every: 4s}}
  - {at: 71.6s, send: {from: laptop, to: server, count: 20, every: 4s}}
  - {at: 72.5s, send: {from: printer, count: 8, every: 10s}}
  - {at: 81s, link-down: core-west}
