# A fibre of an Open vSwitch triangle breaks: west no longer hears east, and claims the link.
bridges:
  core:
    address: "02:01:3a:00:01:00"
    protocol: rstp
    priority: 4096
    ports:
      1: {link: core-east, cost: 2000}
      2: {link: core-west, cost: 2000}
  east:
    address: "02:01:3a:00:02:00"
    protocol: rstp
    ports:
      1: {link: core-east, cost: 2000}
      2: {link: east-west, cost: 2000}
  west:
    address: "02:01:3a:00:03:00"
    protocol: rstp
    ports:
      1: {link: core-west, cost: 2000}
      2: {link: east-west, cost: 2000}
events:
  - {at: 25s, one-way: {link: east-west, from: west}}
