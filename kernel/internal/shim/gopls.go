//go:build unix

package main

import (
	"errors"
	"io"
	"net"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/ergmnb/lab/kernel/internal/cell"
)

// runGopls serves gopls on GoNB's socket, through [cell.Relay]. gopls reads from a pipe,
// so it ends when this process does, however that happens.
func runGopls(settings cell.Settings, args []string) error {
	if len(args) != 2 || args[0] != "-listen" || !strings.HasPrefix(args[1], "unix;") {
		return become(settings.Gopls, args)
	}
	go exitWithParent()
	client, err := acceptOne(strings.TrimPrefix(args[1], "unix;"))
	if err != nil {
		return err
	}
	defer client.Close()

	server := exec.Command(settings.Gopls, "serve")
	requests, err := server.StdinPipe()
	if err != nil {
		return err
	}
	// Hiding the connection's file keeps it non-blocking for the relay.
	server.Stdout = struct{ io.Writer }{client}
	if err := server.Start(); err != nil {
		return err
	}
	relayed := make(chan error, 1)
	go func() {
		relayed <- cell.Relay(requests, client, os.Getenv("GONB_TMP_DIR"))
		requests.Close()
	}()
	err = server.Wait()
	client.Close()
	return errors.Join(err, <-relayed)
}

func acceptOne(socket string) (net.Conn, error) {
	listener, err := net.Listen("unix", socket)
	if err != nil {
		return nil, err
	}
	defer listener.Close()
	return listener.Accept()
}

// exitWithParent covers a kernel that is killed: GoNB starts gopls in a process group of its own.
func exitWithParent() {
	parent := os.Getppid()
	for os.Getppid() == parent && parent != 1 {
		time.Sleep(time.Second)
	}
	os.Exit(0)
}
