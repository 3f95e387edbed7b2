# A bridge of priority 0 is plugged in at a desk, and takes the root from the core.
bridges:
  core:
    address: "02:70:07:00:01:00"
    protocol: stp
    priority: 4096
    ports:
      1: {link: core-east, cost: 4}
      2: {link: core-west, cost: 4}
  east:
    address: "02:70:07:00:02:00"
    protocol: stp
    ports:
      1: {link: core-east, cost: 4}
      2: {link: east-west, cost: 4}
  west:
    address: "02:70:07:00:03:00"
    protocol: stp
    ports:
      1: {link: core-west, cost: 4}
      2: {link: east-west, cost: 4}
      3: {link: desk, cost: 19}
  gadget:
    address: "02:ba:d0:00:00:01"
    protocol: stp
    priority: 0
    power: off
    ports:
      1: {link: desk, cost: 19}
links:
  desk: {shared: true}
events:
  - {at: 90s, bridge-on: gadget}
