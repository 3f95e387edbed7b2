# The Open vSwitch bridge br0 on this machine, with rstp_enable=true.
name: open-vswitch
protocol: rstp
ports:
  - {interface: t1, switch-port: p1}
  - {interface: t2, switch-port: p2}
  - {interface: t3, switch-port: p3}
control: {driver: ovs, bridge: br0}
