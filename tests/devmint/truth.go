package devmint

import (
	"cmp"
	"math/big"
	"time"
)

// What really happened, whatever the mint's replies said and whichever quotes it has forgotten.

// Books is one unit's accounts. At every moment
// Minted = Outstanding + Melted + LightningFees + InputFees + Overpaid + SpentElsewhere.
type Books struct {
	Minted, Outstanding, Melted, LightningFees, InputFees, Overpaid, SpentElsewhere *big.Int
	Pending                                                                         *big.Int // part of Outstanding
}

func clone(n *big.Int) *big.Int { return new(big.Int).Set(n) }

// Books returns a copy of a unit's accounts. An empty unit means the first.
func (m *Mint) Books(unit string) Books {
	m.lock()
	defer m.mu.Unlock()
	b := m.booksOf(m.unitOrFirst(unit))
	return Books{
		clone(&b.minted), clone(&b.outstanding), clone(&b.melted), clone(&b.lightningFees), clone(&b.inputFees),
		clone(&b.overpaid), clone(&b.spentElsewhere), clone(&b.pending),
	}
}

// Payment is one melt that the mint accepted.
// Once it is paid, Inputs = Amount + LightningFee + InputFee + Change + Overpaid.
type Payment struct {
	Quote, Invoice, Unit               string
	State                              string // PENDING, PAID or FAILED; or STUCK: paid, but the mint cannot finish the melt
	Started                            time.Time
	Amount, LightningFee               uint64
	Inputs, InputFee, Change, Overpaid *big.Int
}

func (p *payment) report() Payment {
	q := p.quote
	return Payment{
		q.id, q.invoice.text, q.unit, p.state, p.started, q.amount, p.lightningFee,
		clone(&p.inputs.sum), clone(&p.inputs.fee), clone(&p.change), clone(&p.overpaid),
	}
}

// Invoice is what became of an invoice, an offer or an address. The last two are PENDING while any payment is.
type Invoice struct {
	State     string    // UNPAID, PENDING or PAID
	TimesPaid int       // by melts; the parts of a multi-path payment count as one
	Cost      *big.Int  // of the PAID melts: their inputs less their change
	Payments  []Payment // oldest first, at every mint of the network
	PaidMsat  *big.Int  // what melts gave the payee
}

// Invoice reports on an invoice, an offer or an address that a mint of the network has made or quoted.
func (m *Mint) Invoice(text string) (report Invoice, known bool) {
	m.lock()
	defer m.mu.Unlock()
	bill := m.invoices[keyOf(text)]
	if bill == nil {
		return Invoice{}, false
	}
	report = Invoice{State: bill.state(), TimesPaid: bill.timesPaid, Cost: new(big.Int), PaidMsat: new(big.Int)}
	for _, p := range bill.payments {
		report.Payments = append(report.Payments, p.report())
		if p.arrived() {
			increase(report.PaidMsat, p.quote.msat)
		}
		if p.state == statePaid {
			increase(report.Cost, &p.inputs.sum)
			decrease(report.Cost, &p.change)
		}
	}
	return report, true
}

// PendingPayments lists the payments that hold their inputs, PENDING or STUCK, oldest first.
func (m *Mint) PendingPayments() []Payment {
	m.lock()
	defer m.mu.Unlock()
	var reports []Payment
	for _, p := range m.inFlight {
		reports = append(reports, p.report())
	}
	return reports
}

// MintQuote is what became of a mint quote. Its Amount is 0 if the payer chooses.
type MintQuote struct {
	Invoice, Unit        string
	Amount, Paid, Issued uint64
	Forgotten            bool
}

// MintQuote reports on a mint quote.
func (m *Mint) MintQuote(id string) (report MintQuote, known bool) {
	m.lock()
	defer m.mu.Unlock()
	q := m.mintQuotes[id]
	if q == nil {
		return MintQuote{}, false
	}
	return MintQuote{q.invoice.text, q.unit, q.amount, q.paid(), q.issued, m.forgotten[id]}, true
}

// ProofStates gives UNSPENT, PENDING or SPENT for each secret, of ecash or of a BAT. A secret that was never signed
// is UNSPENT too: a mint cannot tell.
func (m *Mint) ProofStates(secrets ...string) []string {
	states := make([]string, len(secrets))
	for i, secret := range secrets {
		y := pointHex(hashToCurve(secret))
		m.lock()
		states[i] = cmp.Or(m.proofStates[y], m.batStates[y], stateUnspent)
		m.mu.Unlock()
	}
	return states
}

// Keyset is an ecash keyset, and the value of its signatures that has not been redeemed.
type Keyset struct {
	ID, Unit         string
	FeePPK           uint64
	FinalExpiry      int64 // in Unix seconds; 0 is none
	Active           bool
	Expired          bool     // the mint refuses its proofs
	Unspent, Pending *big.Int // together they are its part of Books.Outstanding
}

// Keysets lists the ecash keysets, oldest first.
func (m *Mint) Keysets() []Keyset {
	m.lock()
	defer m.mu.Unlock()
	var reports []Keyset
	for _, k := range m.keysets {
		if k.serves(forEcash) {
			reports = append(reports, Keyset{
				k.id, k.unit, k.feePPK, valueOr(k.finalExpiry, 0), k.active, m.expired(m.settings, k),
				new(big.Int).Sub(&k.outstanding, &k.pending), clone(&k.pending),
			})
		}
	}
	return reports
}
