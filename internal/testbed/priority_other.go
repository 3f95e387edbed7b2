//go:build !linux

package testbed

// RaisePriority does nothing where there are no real labs.
func RaisePriority() {}
