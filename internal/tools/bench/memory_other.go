//go:build !linux

package main

import (
	"math"
	"os"
)

// peakMemory is measured on Linux only.
func peakMemory(*os.ProcessState) mebibytes { return mebibytes(math.NaN()) }
