// Bridgescope decodes, replays, simulates and tests Ethernet bridges and their spanning trees.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"bridgescope/internal/cli"
)

func main() { os.Exit(int(run())) }

func run() cli.Status {
	// The first Ctrl-C asks the command to wind up; a second ends the program at once.
	ctx, restoreSignals := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer restoreSignals()
	context.AfterFunc(ctx, restoreSignals)
	// With a listener, writing to a closed pipe is an error to return, and clean-up still runs.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	return cli.Finish(os.Stderr, newRootCommand().ExecuteContext(ctx))
}
