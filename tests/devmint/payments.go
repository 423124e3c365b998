package devmint

import (
	"math/big"
	"slices"
	"time"
)

// A payment is one attempt to pay a melt quote.
type payment struct {
	mint             *Mint
	quote            *meltQuote
	state            string
	started          time.Time
	inputs           *inputs
	blanks           *outputs
	lightningFee     uint64
	change, overpaid big.Int
	receipt          string // the preimage or the outpoint
	queued           bool   // on-chain, and not yet broadcast
	late             bool   // the payee's quote had expired
}

// arrived reports whether the payee has the money.
func (p *payment) arrived() bool { return p.state == statePaid || p.state == stateStuck }

// startPayment holds the inputs and the blank outputs. The caller holds the lock.
func (m *Mint) startPayment(q *meltQuote, in *inputs, blanks *outputs) {
	p := &payment{mint: m, quote: q, state: statePending, started: m.now(), inputs: in, blanks: blanks}
	q.payment, q.invoice.payments, m.inFlight = p, append(q.invoice.payments, p), append(m.inFlight, p)
	for i, y := range in.ys {
		m.proofStates[y] = statePending
		increase(&in.keysets[i].pending, wide(in.amounts[i]))
	}
	for _, blank := range blanks.list {
		m.pendingOutputs[blank.key] = true
	}
	increase(&m.booksOf(q.unit).pending, &in.sum)
	p.depart()
	m.notify() // subscribers hear of PENDING however soon it ends
}

// endPayment lets go of what startPayment held. The caller holds the lock.
func (m *Mint) endPayment(p *payment, state string) {
	for i, y := range p.inputs.ys {
		delete(m.proofStates, y)
		decrease(&p.inputs.keysets[i].pending, wide(p.inputs.amounts[i]))
	}
	for _, blank := range p.blanks.list {
		delete(m.pendingOutputs, blank.key)
	}
	decrease(&m.booksOf(p.quote.unit).pending, &p.inputs.sum)
	m.inFlight = slices.DeleteFunc(m.inFlight, func(other *payment) bool { return other == p })
	p.state, p.blanks = state, nil
}

func (m *Mint) completePayment(p *payment) {
	q, s := p.quote, m.settings
	p.lightningFee = min(uint64(s.LightningFee), q.feeReserve)
	excess := new(big.Int).Sub(&p.inputs.sum, &p.inputs.fee)
	decrease(excess, wide(q.amount))
	decrease(excess, wide(p.lightningFee))
	change := changeFor(excess, p.blanks)
	if m.checkKeysets(change) != nil {
		switch s.retiredChange {
		case "stuck":
			p.state = stateStuck
			return
		case "lost":
			change.list = nil
		}
	}

	m.endPayment(p, statePaid)
	m.spendInputs(p.inputs)
	change.sign(s)
	m.recordOutputs(change)
	q.change = change.signatures
	p.change.Set(&change.sum)
	p.overpaid.Sub(excess, &change.sum)

	accounts := m.booksOf(q.unit)
	increase(&accounts.melted, wide(q.amount))
	increase(&accounts.lightningFees, wide(p.lightningFee))
	increase(&accounts.overpaid, &p.overpaid)
}

// changeFor gives the blanks the powers of two in excess, largest first in case there are too few.
func changeFor(excess *big.Int, blanks *outputs) *outputs {
	change := &outputs{unit: blanks.unit}
	for bit := 63; bit >= 0 && len(change.list) < len(blanks.list); bit-- {
		blank := blanks.list[len(change.list)]
		blank.amount = 1 << bit
		if _, exists := blank.keyset.keys[blank.amount]; exists && excess.Bit(bit) == 1 {
			change.list = append(change.list, blank)
		}
	}
	return change
}
