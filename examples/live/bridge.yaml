# For `bridgescope bridge`: each link is the name of an interface of this machine.
bridges:
  model:
    address: "02:00:00:00:00:01"
    protocol: mstp
    region: {name: lab, revision: 1}
    instances:
      1: {vlans: [10, 11]}
    ports: {1: p1, 2: p2, 3: p3}
