package network_test

import (
	"fmt"
	"log"
	"time"

	"bridgescope/decode"
	"bridgescope/reference"
	"bridgescope/reference/network"
	"bridgescope/reference/stp"
)

// Two classic STP bridges are joined twice, and the link in use fails.
func Example() {
	bridge := func(name string) network.Bridge {
		return network.Bridge{
			Name:   name,
			Config: reference.Config{Protocol: stp.ProtocolSTP, Ports: []reference.PortConfig{{Number: 1}, {Number: 2}}},
			Links:  map[decode.PortNumber]string{1: "upper", 2: "lower"},
		}
	}
	n, err := network.New(network.Topology{
		Bridges: []network.Bridge{bridge("sw1"), bridge("sw2")},
		Events:  []network.Event{{At: time.Minute, Action: network.SetLink{Link: "upper", State: network.LinkDown}}},
	}, network.Observer{})
	if err != nil {
		log.Fatal(err)
	}
	if _, err := n.Settle(); err != nil {
		log.Fatal(err)
	}
	port, _ := n.Bridge("sw2").PortStatus(stp.CIST, 2)
	fmt.Println("port 2 is", port.Role, "and", port.State, "since", n.LastChange())
	// Output: port 2 is root and forwarding since 1m30s
}
