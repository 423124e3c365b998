package devmint

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strings"
)

// Listen serves the mint on a loopback port, or a free one for 0, until the control call closeUrl. It returns the URL.
func (m *Mint) Listen(port int) (string, error) {
	s := m.currentSettings()
	if s.simulated {
		return "", errors.New("a simulated mint has no URL")
	}
	listener, err := net.Listen("tcp", fmt.Sprintf("127.0.0.1:%d", port))
	if err != nil {
		return "", err
	}
	// Closing a server leaves its WebSockets open; they end with this context.
	ctx, cancel := context.WithCancel(context.Background())
	server := &http.Server{Handler: m, BaseContext: func(net.Listener) context.Context { return ctx }}
	origin := "http://" + listener.Addr().String()
	m.lock()
	defer m.mu.Unlock()
	m.listeners[origin] = func() {
		server.Close()
		listener.Close() // in case the server has yet to start
		cancel()
	}
	go server.Serve(listener)
	return origin + s.BasePath, nil
}

func (m *Mint) alias(struct{}) (any, error) { return m.Listen(0) }

func (m *Mint) closeURL(args struct{ URL string }) (any, error) {
	m.lock()
	origin := strings.TrimSuffix(args.URL, m.settings.BasePath)
	stop := m.listeners[origin]
	delete(m.listeners, origin)
	m.mu.Unlock()
	if stop == nil {
		return nil, fmt.Errorf("the mint does not listen at %q", args.URL)
	}
	stop()
	return nil, nil
}
