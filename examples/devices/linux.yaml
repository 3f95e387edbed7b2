# The Linux bridge br0 on this machine. Each tN is the other end of a veth pair with pN.
name: linux-bridge
protocol: stp
ports:
  - {interface: t1, switch-port: p1}
  - {interface: t2, switch-port: p2}
  - {interface: t3, switch-port: p3}
control: {driver: linux, bridge: br0}
known:
  - {case: stp/cost/sum-does-not-wrap, reason: the kernel adds costs in 32 bits}
