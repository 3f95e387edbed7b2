package stp_test

import (
	"fmt"

	"bridgescope/decode"
	"bridgescope/reference/stp"
)

func ExampleElect() {
	root := decode.NewBridgeID(0x1000, decode.MAC{2, 0, 0, 0, 0, 1})
	own := decode.NewBridgeID(0x8000, decode.MAC{2, 0, 0, 0, 0, 2})
	election := stp.Elect(stp.CIST, own, []stp.Candidate{
		{ID: 0x8001, Cost: 19, Heard: true, Vector: stp.NewVector(root, 0, root, 0x8001)},
		{ID: 0x8002, Cost: 4, Heard: true, Vector: stp.NewVector(root, 0, root, 0x8002)},
	})
	fmt.Println("port", election.RootPort(), "because", election.Reason)
	// Output: port 2 because its path to the root is better than that of port 1 (root path cost 4 beats 19)
}
