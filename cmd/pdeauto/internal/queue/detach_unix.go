//go:build unix

package queue

import "syscall"

// detached keeps a process from getting the terminal's signals.
func detached() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }
