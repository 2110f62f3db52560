//go:build !unix

package main

import (
	"errors"
	"syscall"
)

func ignoreClosedPipes() {}

func isClosedPipe(err error) bool {
	const windowsBrokenPipe, windowsNoData = syscall.Errno(109), syscall.Errno(232)
	return errors.Is(err, windowsBrokenPipe) || errors.Is(err, windowsNoData)
}
