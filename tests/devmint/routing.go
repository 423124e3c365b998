package devmint

import (
	"math/big"
	"slices"
	"time"
)

// How payments travel over the network. Everything here needs the lock.

// partTimeout is how long a payee holds the parts of a payment that is not whole.
const partTimeout = time.Minute

func (p *payment) depart() {
	m, bill := p.mint, p.quote.invoice
	p.late = bill.quote != nil && bill.quote.closed()
	switch bill.method {
	case bolt11:
		p.receipt = bill.preimage
	case bolt12:
		p.receipt = m.dice.hex(32)
	case onchain:
		p.receipt, p.queued = m.dice.hex(32)+":1", true
		m.after(blockTime, p.broadcast)
	}
	if p.quote.part {
		// The first part's wait ends first, and takes the others with it.
		m.after(partTimeout, func() {
			if parts, whole := bill.pendingParts(); p.state == statePending && !whole {
				fail(parts...)
			}
		})
	}
}

func (i *invoice) pendingParts() (parts []*payment, whole bool) {
	sum := new(big.Int)
	for _, p := range i.payments {
		if p.quote.part && p.state == statePending {
			parts = append(parts, p)
			increase(sum, p.quote.msat)
		}
	}
	return parts, parts != nil && sum.Cmp(i.msat) >= 0
}

// advance gives the invoice's outcome to its pending payments, oldest first, and to its parts once they are whole.
func (i *invoice) advance() {
	for _, p := range i.payments {
		if p.state == statePending && !p.queued && !p.quote.part {
			i.deliver(p)
		}
	}
	if parts, whole := i.pendingParts(); whole || parts != nil && i.turnsAway(parts[0]) {
		i.deliver(parts...)
	}
}

// turnsAway reports whether the payee refuses a payment: to an expired offer, or to an invoice that another has paid.
func (i *invoice) turnsAway(p *payment) bool {
	if i.reusable() {
		return p.late && i.method == bolt12
	}
	repeats := slices.ContainsFunc(i.payments, func(other *payment) bool { return other.mint == p.mint && other.arrived() })
	return i.paid && !repeats && !i.belongsTo(p.mint)
}

// deliver ends one payment, all its parts alike, unless the outcome is pending.
func (i *invoice) deliver(parts ...*payment) {
	switch {
	case i.outcome == outcomeFailed || i.turnsAway(parts[0]):
		fail(parts...)
	case i.outcome == outcomePaid:
		i.paid = true
		i.timesPaid++
		for _, p := range parts {
			p.mint.completePayment(p)
			if i.reusable() && i.quote != nil && !p.late {
				i.quote.credit(p.quote.msat)
			}
		}
	}
}

func fail(parts ...*payment) {
	for _, p := range parts {
		p.mint.endPayment(p, stateFailed)
	}
}
