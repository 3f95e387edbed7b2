# The cable to a phone with a bridge in it is loose. Each time that it comes back, a
# topology change runs through the Open vSwitch network.
bridges:
  core:
    address: "02:7c:50:00:01:00"
    protocol: rstp
    priority: 4096
    ports:
      1: {link: core-east, cost: 2000}
      2: {link: core-west, cost: 2000}
  east:
    address: "02:7c:50:00:02:00"
    protocol: rstp
    ports:
      1: {link: core-east, cost: 2000}
  west:
    address: "02:7c:50:00:03:00"
    protocol: rstp
    ports:
      1: {link: core-west, cost: 2000}
      2: {link: desk, cost: 20000}
  phone:
    address: "02:7c:50:00:04:00"
    protocol: rstp
    priority: 61440
    ports:
      1: {link: desk, cost: 20000}
events:
  - {at: 20s, link-down: desk}
  - {at: 21s, link-up: desk}
  - {at: 26s, link-down: desk}
  - {at: 27s, link-up: desk}
  - {at: 32s, link-down: desk}
  - {at: 33s, link-up: desk}
  - {at: 38s, link-down: desk}
  - {at: 39s, link-up: desk}
  - {at: 44s, link-down: desk}
  - {at: 45s, link-up: desk}
  - {at: 50s, link-down: desk}
  - {at: 51s, link-up: desk}
  - {at: 56s, link-down: desk}
  - {at: 57s, link-up: desk}
  - {at: 62s, link-down: desk}
  - {at: 63s, link-up: desk}
