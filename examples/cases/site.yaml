# yaml-language-server: $schema=../../schemas/case.schema.json
protocol: [rstp, mstp]

cases:
  - id: site/uplink/spare-takes-over
    purpose: When the uplink loses the root, the spare uplink carries traffic within two seconds.
    clause: Site standard 4.2
    start: forwarding
    steps:
      # Port 1 already hears the root. Port 2 now hears it too, and is blocked.
      - send: {port: 2, every: 1s, cost: port1.cost - 1}
      - probe: {port: 1, out: 3, within: 2s}
      - send: {port: 1, every: 1s, root: switch.id + 1}
      - send: {port: 3, every: 250ms, role: root, agreement: true, cost: port1.cost + port2.cost + 1000}
      - probe: {port: 2, out: 3, ignore: 1, within: 2s}

  - id: site/timers/as-ordered
    purpose: As root, the switch announces the timers of the site.
    clause: Site standard 4.1
    start: alone
    steps:
      - always: {port: all, hello: 2s, max-age: 20s, forward-delay: 15s}
