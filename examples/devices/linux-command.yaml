# The Linux bridge br0, managed through commands, as a hardware switch would be through ssh.
name: linux-by-command
protocol: stp
ports:
  - {interface: t1, switch-port: p1, cost: 19}
  - {interface: t2, switch-port: p2, cost: 19}
  - {interface: t3, switch-port: p3, cost: 19}
control:
  driver: command
  commands:
    # Values can go straight into a program's arguments...
    priority: [ip, link, set, dev, br0, type, bridge, priority, $PRIORITY]
    # ...or to a script, which finds them in its environment.
    reset: [sh, linux-command.sh, reset]
    read: [sh, linux-command.sh, read]
    timers: [sh, linux-command.sh, timers]
    ageing: [sh, linux-command.sh, ageing]
    static: [sh, linux-command.sh, static]
    port-cost: [sh, linux-command.sh, port-cost]
    port-priority: [sh, linux-command.sh, port-priority]
