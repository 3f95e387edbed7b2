package replay_test

import (
	"context"
	"fmt"
	"log"

	"bridgescope/decode/capture"
	"bridgescope/replay"
)

func ExampleRun() {
	sources := []capture.Source{capture.FileSource("../captures/linux-root-takeover.pcapng")}
	r, err := replay.Run(context.Background(), sources, replay.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("root:", r.Trees[0].Bridges[0].Root)
	for _, finding := range r.Findings {
		fmt.Println(finding.Severity, finding.Code, finding.Subjects)
	}
	// Output:
	// root: 0000.02bad0000001
	// warning root-takeover [02:ba:d0:00:00:01 desk]
}
