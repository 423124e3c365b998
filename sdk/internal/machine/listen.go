package machine

import (
	"nutveil/sdk/auth"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/mint"
)

const (
	socketPath = "/v1/ws"
	// pollBehindSocket is how often a followed operation is looked at while its socket says nothing.
	pollBehindSocket = 30 * second
	// maxFilters keeps a subscription small. A receiver spends a token's proofs together.
	maxFilters = 20
)

// listening returns the subscription (NUT-17) that would tell of a change to the entry, or nil. A browser
// cannot put a credential on a socket.
func (s *step) listening(e *books.Entry) *Listening {
	if needs, err := s.Info.Rules.Needs("GET", socketPath); !s.Sockets || err != nil || needs != (auth.Needs{}) {
		return nil
	}
	var kind string
	var filters []string
	switch {
	case e.Stage == books.Handed:
		kind = "proof_state"
		for _, p := range e.Held[:min(len(e.Held), maxFilters)] {
			filters = append(filters, p.Y())
		}
	case e.Stage == books.Unpaid || e.Quote != nil && e.WaitingFor == books.ForLightning:
		kind, filters = e.Quote.MethodName()+"_"+string(e.Kind)+"_quote", []string{e.Quote.ID}
	}
	if mint.Find(s.Info.Abilities, "socket", kind, s.Unit) == nil {
		return nil
	}
	params := map[string]any{"kind": kind, "subId": s.randomText(), "filters": filters}
	return &Listening{socketPath, wire.Body(map[string]any{"jsonrpc": "2.0", "id": 0, "method": "subscribe", "params": params}), pollBehindSocket}
}
