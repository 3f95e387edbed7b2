// Bridgescope decodes, replays, simulates and tests Ethernet bridges and their spanning trees.
package main

import (
	"os"

	"bridgescope/cmd/bridgescope/internal/cli"
)

func main() {
	postponeFirstCollection()
	os.Exit(int(cli.Finish(os.Stderr, newRootCommand().ExecuteContext(cli.HandleSignals()))))
}
