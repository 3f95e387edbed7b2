package main

import (
	"os"
	"syscall"
)

func peakMemory(process *os.ProcessState) mebibytes {
	return mebibytes(process.SysUsage().(*syscall.Rusage).Maxrss) / 1024
}
