package reference_test

import (
	"fmt"
	"log"
	"time"

	"bridgescope/decode"
	"bridgescope/reference"
	"bridgescope/reference/stp"
)

// A classic STP bridge lets a port forward after two forward delays.
func Example() {
	bridge, err := reference.New(0, reference.Config{
		Address: decode.MAC{2, 0, 0, 0, 0, 1}, Protocol: stp.ProtocolSTP, Ports: []reference.PortConfig{{Number: 1}},
	})
	if err != nil {
		log.Fatal(err)
	}
	bridge.SetLink(0, 1, true)
	for _, event := range bridge.Advance(time.Minute).Events {
		if event.Kind == reference.StateChanged {
			fmt.Println(event.Time, event.State)
		}
	}
	// Output:
	// 15s learning
	// 30s forwarding
}

func ExampleBridge_Receive() {
	bridge, err := reference.New(0, reference.Config{
		Address: decode.MAC{2, 0, 0, 0, 0, 1}, Protocol: stp.ProtocolNone, Ports: []reference.PortConfig{{Number: 1}, {Number: 2}},
	})
	if err != nil {
		log.Fatal(err)
	}
	bridge.SetLink(0, 1, true)
	bridge.SetLink(0, 2, true)

	client, server := decode.MAC{2, 0, 0, 0, 1, 1}, decode.MAC{2, 0, 0, 0, 1, 2}
	request := decode.Frame{Source: client, Destination: server, EtherType: 0x0800}
	reply := decode.Frame{Source: server, Destination: client, EtherType: 0x0800}
	first := bridge.Receive(time.Second, 1, request.Encode()).Decision
	second := bridge.Receive(2*time.Second, 2, reply.Encode()).Decision
	fmt.Println(first.Action, "because", first.Reason)
	fmt.Println(second.Action, "because", second.Reason)
	// Output:
	// flooded because its destination is not in the table
	// forwarded because its destination is known to be on that port
}
