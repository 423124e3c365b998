package devmint

import (
	"context"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/gobwas/ws"
	"github.com/gobwas/ws/wsutil"
)

const (
	outboxSize = 4096
	// socketTick is how soon a socket hears of what only the passing of time brought.
	socketTick = 50 * time.Millisecond
)

// switchProtocols is the result of a request that becomes a WebSocket.
type switchProtocols struct{}

func (m *Mint) acceptSocket(r *request) (any, error) {
	if r.Header.Get("Sec-WebSocket-Key") == "" {
		return nil, errMalformed
	}
	return switchProtocols{}, nil
}

// A socket is one NUT-17 connection. Its subscriptions need the lock.
type socket struct {
	net.Conn
	writing       sync.Mutex // held for each whole frame
	outbox        chan []byte
	subscriptions []*subscription
}

// post never waits: a client that does not read loses messages, as at cdk.
func (s *socket) post(message object) {
	message["jsonrpc"] = "2.0"
	select {
	case s.outbox <- mustJSON(message):
	default:
	}
}

// Write takes the answers to pings and to a close, each of which comes as one whole frame.
func (s *socket) Write(frame []byte) (int, error) {
	s.writing.Lock()
	defer s.writing.Unlock()
	return s.Conn.Write(frame)
}

func (m *Mint) serveSocket(w http.ResponseWriter, r *request) {
	s := &socket{outbox: make(chan []byte, outboxSize)}
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel()
	// It is listed first, so that dropSockets finds any socket that a client has seen open.
	m.lock()
	m.sockets[s] = cancel
	m.mu.Unlock()
	defer func() {
		m.lock()
		defer m.mu.Unlock()
		delete(m.sockets, s)
	}()

	conn, _, _, err := ws.UpgradeHTTP(r.Request, w)
	if conn != nil {
		context.AfterFunc(ctx, func() { conn.Close() })
	}
	if err != nil {
		m.log.update(r.entry, func(e *logEntry) { e.Status = http.StatusBadRequest })
		return
	}
	s.Conn = conn
	go m.feed(ctx, s)
	for {
		text, _, err := wsutil.ReadClientData(s)
		if err != nil || ctx.Err() != nil {
			return
		}
		message := &request{Request: &http.Request{Method: "WS", URL: r.URL}, settings: m.currentSettings(), path: r.path, body: text}
		m.log.update(m.log.add(message, m.now()), func(e *logEntry) { e.Processed = true })
		m.answer(s, text)
	}
}

func (m *Mint) feed(ctx context.Context, s *socket) {
	ticker := time.NewTicker(socketTick)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			m.publish()
		case text := <-s.outbox:
			s.Write(ws.MustCompileFrame(ws.NewTextFrame(text)))
		}
	}
}

// dropSockets cuts every connection without a closing frame, and forgets its subscriptions at once.
func (m *Mint) dropSockets() {
	m.lock()
	defer m.mu.Unlock()
	for s, cut := range m.sockets {
		s.subscriptions = nil
		cut()
	}
}
