# Two Linux bridges with no spanning tree. For a few seconds a second cable joins them,
# and one ARP request goes round. The delays keep the storm, and the file, small.
bridges:
  office:
    address: "02:10:0b:00:01:00"
    protocol: none
    ports: {1: uplink, 2: spare, 3: desk}
  store:
    address: "02:10:0b:00:02:00"
    protocol: none
    ports: {1: uplink, 2: spare, 3: counter}
links:
  uplink: {delay: 10ms}
  spare: {delay: 10ms, up: false}
stations:
  desktop: {link: desk, address: "02:aa:00:00:00:10"}
  till: {link: counter, address: "02:aa:00:00:00:20"}
events:
  - {at: 2s, send: {from: desktop}}
  - {at: 2.5s, send: {from: till, to: desktop, count: 2}}
  - {at: 4s, link-up: spare}
  - {at: 6s, send: {from: desktop}}
  - {at: 7s, link-down: spare}
