package devmint

import (
	"errors"
	"maps"
	"slices"
	"sync"
	"time"
)

// A network is the pretend Lightning and chain. A payment touches several mints at once, so they share its lock.
type network struct {
	mu       sync.Mutex
	mints    []*Mint
	invoices map[string]*invoice // by lower-case text
	due      []appointment       // in the order made
}

// An appointment stands in for a timer: it is kept when the network is next looked at.
type appointment struct {
	clock *Mint
	at    time.Time
	run   func()
}

// after needs the lock, and runs with it.
func (m *Mint) after(delay time.Duration, run func()) {
	m.due = append(m.due, appointment{m, m.now().Add(delay), run})
}

// lock takes the lock, and lets whatever is due happen.
func (n *network) lock() {
	n.mu.Lock()
	n.due = slices.DeleteFunc(n.due, func(a appointment) bool {
		if a.clock.now().Before(a.at) {
			return false
		}
		a.run()
		return true
	})
}

// Join puts two mints, and those they have joined, on one network: a melt at one pays the quotes of another, and
// they agree on every invoice. Each keeps its own clock. No other call may be under way at any of them.
func (m *Mint) Join(other *Mint) error {
	if m.network == other.network {
		return nil
	}
	joining := other.network
	for _, mint := range joining.mints {
		if slices.ContainsFunc(m.mints, func(member *Mint) bool { return member.seed == mint.seed }) {
			return errors.New("mints on one network need different seeds, or they make the same keys and invoices")
		}
	}
	for text := range joining.invoices {
		if m.invoices[text] != nil {
			return errors.New("mints must join before both have seen the same invoice")
		}
	}
	maps.Copy(m.invoices, joining.invoices)
	m.mints, m.due = append(m.mints, joining.mints...), append(m.due, joining.due...)
	for _, mint := range joining.mints {
		mint.network = m.network
	}
	return nil
}
