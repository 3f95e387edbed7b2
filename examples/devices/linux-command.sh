#!/bin/sh
# The commands of linux-command.yaml. The Linux bridge counts time in hundredths of a second.
set -eu

set_bridge() { ip link set dev br0 type bridge "$@"; }

case $1 in
reset)
	ip link set dev br0 down
	set_bridge priority 32768 hello_time 200 max_age 600 forward_delay 400 ageing_time 30000
	for port in p1 p2 p3; do
		bridge link set dev "$port" cost 19 priority 32
		bridge fdb show br br0 brport "$port" | awk '$NF == "static" { print $1 }' | while read -r address; do
			bridge fdb del "$address" dev "$port" master
		done
	done
	ip link set dev br0 up
	;;
read)
	echo "ports:"
	bridge link show | sed -n 's/^[0-9]*: \([^:@]*\).* master br0 state \([a-z]*\).*/  \1: {state: \2}/p'
	;;
timers)
	set_bridge hello_time "${BRIDGESCOPE_HELLO}00" max_age "${BRIDGESCOPE_MAX_AGE}00" forward_delay "${BRIDGESCOPE_FORWARD_DELAY}00"
	;;
ageing)
	set_bridge ageing_time "${BRIDGESCOPE_AGEING}00"
	;;
static)
	bridge fdb replace "$BRIDGESCOPE_ADDRESS" dev "$BRIDGESCOPE_PORT" master static sticky
	;;
port-cost)
	if [ "$BRIDGESCOPE_COST" -gt 65535 ]; then
		echo "the Linux bridge has 16-bit path costs" >&2
		exit 77
	fi
	bridge link set dev "$BRIDGESCOPE_PORT" cost "$BRIDGESCOPE_COST"
	;;
port-priority)
	# Linux takes the top 6 bits of the port identifier, not the top 8.
	bridge link set dev "$BRIDGESCOPE_PORT" priority $((BRIDGESCOPE_PRIORITY / 4))
	;;
esac
