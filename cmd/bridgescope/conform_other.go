//go:build !linux

package main

import "context"

// gainNamespaces leaves it to the lab to say that it needs Linux.
func gainNamespaces(context.Context) error { return nil }
