//go:build !linux

package main

import (
	"context"
	"errors"

	"bridgescope/reference/network"
)

func record(context.Context, network.Topology, options) error {
	return errors.New("recording needs Linux network namespaces")
}
