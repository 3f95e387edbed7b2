# The least that conform needs. All else is learned from the switch's BPDUs.
name: access-switch
protocol: stp
ports:
  - {interface: t1, cost: 19}
  - {interface: t2, cost: 19}
  - {interface: t3, cost: 19}
