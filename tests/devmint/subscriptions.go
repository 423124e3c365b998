package devmint

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"
)

// cdk's limits.
const (
	maxSubscriptions = 100
	maxFilters       = 1000
)

const proofKind = "proof_state"

type subscription struct {
	SubID, Kind string
	Filters     []string
	sent        []string // the last payload of each filter
}

func kindsOf(method string) []string {
	return []string{method + "_mint_quote", method + "_melt_quote", proofKind}
}

// answer handles one JSON-RPC request. As at cdk, one without a numeric id gets no answer, and every refusal is alike.
func (m *Mint) answer(s *socket, text []byte) {
	var envelope struct{ ID *uint64 }
	if json.Unmarshal(text, &envelope) != nil || envelope.ID == nil {
		return
	}
	var call struct {
		Method string
		Params subscription
	}
	err := json.Unmarshal(text, &call)
	m.lock()
	defer m.mu.Unlock()
	if err != nil || !s.apply(m.settings, call.Method, &call.Params) {
		s.post(object{"id": envelope.ID, "error": object{"code": -32602, "message": "Invalid params"}})
		return
	}
	s.post(object{"id": envelope.ID, "result": object{"status": "OK", "subId": call.Params.SubID}})
	m.notify()
}

func (s *socket) apply(settings *settings, command string, sub *subscription) (accepted bool) {
	at := slices.IndexFunc(s.subscriptions, func(other *subscription) bool { return other.SubID == sub.SubID })
	if command == "unsubscribe" && at >= 0 {
		s.subscriptions = slices.Delete(s.subscriptions, at, at+1)
		return true
	}
	switch {
	case command != "subscribe", at >= 0, sub.SubID == "", sub.Filters == nil,
		len(s.subscriptions) >= maxSubscriptions, len(sub.Filters) > maxFilters,
		!slices.ContainsFunc(settings.Methods, func(method string) bool { return slices.Contains(kindsOf(method), sub.Kind) }),
		sub.Kind == proofKind && slices.ContainsFunc(sub.Filters, func(y string) bool { return parsePoint(y) == nil }):
		return false
	}
	sub.sent, s.subscriptions = make([]string, len(sub.Filters)), append(s.subscriptions, sub)
	return true
}

// publish tells the sockets of every mint what has changed.
func (n *network) publish() {
	n.lock()
	defer n.mu.Unlock()
	for _, m := range n.mints {
		m.notify()
	}
}

// notify needs the lock.
func (m *Mint) notify() {
	for s := range m.sockets {
		for _, sub := range s.subscriptions {
			for i, filter := range sub.Filters {
				payload := m.present(sub.Kind, filter)
				if sub.Kind == proofKind && sub.sent[i] == "" && m.settings.quirks.silentOnUnseen && cmp.Or(m.proofStates[strings.ToLower(filter)], stateUnspent) == stateUnspent {
					continue
				}
				if payload != nil && string(payload) != sub.sent[i] {
					sub.sent[i] = string(payload)
					s.post(object{"method": "subscribe", "params": object{"subId": sub.SubID, "payload": payload}})
				}
			}
		}
	}
}

// present gives the state of a proof or a quote, or nil for an unknown quote.
func (m *Mint) present(kind, filter string) json.RawMessage {
	if kind == proofKind {
		y := strings.ToLower(filter)
		return mustJSON(proofState{y, cmp.Or(m.proofStates[y], stateUnspent), m.witnesses[y]})
	}
	method, subject, _ := strings.Cut(kind, "_")
	if quote, err := m.findMintQuote(method, filter); err == nil && subject == "mint_quote" {
		return mustJSON(quote.describe(m.settings))
	}
	if quote, err := m.findMeltQuote(method, filter); err == nil && subject == "melt_quote" {
		return mustJSON(quote.describe())
	}
	return nil
}
