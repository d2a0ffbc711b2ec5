package queue

import (
	"syscall"

	"golang.org/x/sys/windows"
)

// detached keeps a process from getting the terminal's signals.
func detached() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP | windows.CREATE_NO_WINDOW}
}
