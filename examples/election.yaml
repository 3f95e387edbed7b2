# An election under classic STP, in which each tie-break decides something.
#
#       +------ sw2 ------+
#       |                 |
#      sw1 -- 100 Mb/s -- sw4 ==== sw5
#       |                 |
#       +------ sw3 ------+
#
# 1. The root has the lowest identifier. The priority comes before the address,
#    so sw1 wins although its address is the highest.
# 2. A root port has the cheapest path, not the shortest: sw4 goes over two
#    gigabit links (4 + 4) and blocks its direct link (19).
# 3. At equal cost the lower sending bridge wins: sw4 goes by sw2, not sw3.
# 4. From one bridge the lower sending port wins. The two cables to sw5 are
#    crossed, so sw5 uses its port 2, which faces port 4 of sw4.
#
# Each port listens for 15 s and learns for 15 s, so nothing forwards before 30 s.

defaults:
  protocol: stp
  cost-table: short

bridges:
  sw1:
    address: "02:00:00:00:00:99"
    priority: 4096
    ports: {1: sw1-sw2, 2: sw1-sw3, 3: sw1-sw4}
  sw2:
    address: "02:00:00:00:00:02"
    ports: {1: sw1-sw2, 2: sw2-sw4}
  sw3:
    address: "02:00:00:00:00:03"
    ports: {1: sw1-sw3, 2: sw3-sw4}
  sw4:
    address: "02:00:00:00:00:04"
    ports: {1: sw1-sw4, 2: sw3-sw4, 3: sw2-sw4, 4: upper, 5: lower}
  sw5:
    address: "02:00:00:00:00:05"
    ports: {1: lower, 2: upper}

links:
  sw1-sw4: {speed: 100M}
