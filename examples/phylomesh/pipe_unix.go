//go:build unix

package main

import (
	"errors"
	"os/signal"
	"syscall"
)

// ignoreClosedPipes lets a run that is piped into head finish its files.
func ignoreClosedPipes() { signal.Ignore(syscall.SIGPIPE) }

func isClosedPipe(err error) bool { return errors.Is(err, syscall.EPIPE) }
