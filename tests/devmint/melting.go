package devmint

import (
	"cmp"
	"math/big"
	"slices"
	"strings"
	"time"
)

type meltQuote struct {
	id, unit, state    string
	amount, feeReserve uint64
	expiry             int64
	invoice            *invoice
	inputs             *inputs
	blanks             *outputs
	change             []blindSignature
}

func (q *meltQuote) describe() object {
	view := object{
		"quote": q.id, "request": q.invoice.text, "amount": q.amount, "unit": q.unit,
		"fee_reserve": q.feeReserve, "state": q.state, "expiry": q.expiry, "payment_preimage": nil,
	}
	if q.state == statePaid {
		view["payment_preimage"] = q.invoice.preimage
	}
	if len(q.change) > 0 {
		view["change"] = q.change
	}
	return view
}

func (m *Mint) createMeltQuote(r *request) (any, error) {
	var body struct{ Request, Unit string }
	if err := r.decode(&body); err != nil {
		return nil, err
	}
	s := r.settings
	if !slices.Contains(s.Units, body.Unit) {
		return nil, errUnknownUnit
	}
	text := strings.ToLower(body.Request)
	value, err := invoiceAmount(text, body.Unit)
	if err != nil {
		return nil, err
	}
	if !withinLimits(value, s.MinMelt, s.MaxMelt) {
		return nil, errOutsideLimit
	}

	m.mu.Lock()
	defer m.mu.Unlock()
	if m.invoices[text] == nil {
		m.invoices[text] = &invoice{text: text, preimage: m.dice.hex(32), outcome: outcomePaid}
	}
	quote := &meltQuote{
		id: m.newQuoteID(), unit: body.Unit, state: stateUnpaid, amount: value, feeReserve: uint64(s.FeeReserve),
		expiry: m.now().Unix() + s.QuoteTTL, invoice: m.invoices[text],
	}
	m.meltQuotes[quote.id] = quote
	return quote.describe(), nil
}

func (m *Mint) getMeltQuote(r *request) (any, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	quote := m.meltQuotes[r.id]
	if quote == nil {
		return nil, errUnknownQuote
	}
	return quote.describe(), nil
}

func (m *Mint) melt(r *request) (any, error) {
	var body struct {
		Quote   string
		Inputs  []proof
		Outputs []blindedMessage
		Async   bool `json:"prefer_async"`
	}
	if err := r.decode(&body); err != nil {
		return nil, err
	}
	in, err := m.verifyInputs(r.settings, body.Inputs)
	if err != nil {
		return nil, err
	}
	blanks, err := m.parseBlanks(r.settings, forEcash, body.Outputs)
	if err != nil {
		return nil, err
	}

	m.mu.Lock()
	defer m.mu.Unlock()
	quote := m.meltQuotes[body.Quote]
	if quote == nil {
		return nil, errUnknownQuote
	}
	if err := cmp.Or(quote.accepts(in, blanks, m.now()), m.checkUnspent(in), m.checkFresh(blanks, errSignedForQuote)); err != nil {
		return nil, err
	}
	m.startPayment(quote, in, blanks)
	m.advancePayment(quote.invoice)
	if quote.state == stateUnpaid && r.settings.FailedMelt == "error" {
		return nil, errPaymentFailed
	}
	if quote.state == statePending && r.settings.quirks.pendingIsError && !body.Async {
		return nil, errQuotePending
	}
	return quote.describe(), nil
}

func (q *meltQuote) accepts(in *inputs, blanks *outputs, now time.Time) error {
	needed := wide(q.amount)
	increase(needed, wide(q.feeReserve))
	increase(needed, &in.fee)
	switch {
	case q.invoice.isPaid(now):
		return errInvoicePaid
	case q.invoice.inFlight != nil:
		return errQuotePending
	case now.Unix() >= q.expiry:
		return errQuoteExpired
	case in.unit != q.unit || blanks.unit != "" && blanks.unit != q.unit:
		return errOtherUnit
	case in.sum.Cmp(needed) < 0:
		return errUnbalanced
	}
	return nil
}

// startPayment holds the inputs and the blank outputs. The caller holds the lock.
func (m *Mint) startPayment(q *meltQuote, in *inputs, blanks *outputs) {
	q.state, q.inputs, q.blanks, q.invoice.inFlight = statePending, in, blanks, q
	for _, y := range in.ys {
		m.proofStates[y] = statePending
	}
	for _, blank := range blanks.list {
		m.pendingOutputs[blank.key] = true
	}
	increase(&m.booksOf(q.unit).pending, &in.sum)
}

// advancePayment ends the payment in flight, unless it is to stay pending. The caller holds the lock.
func (m *Mint) advancePayment(bill *invoice) {
	q := bill.inFlight
	if q == nil || bill.outcome == outcomePending {
		return
	}
	accounts := m.booksOf(q.unit)
	q.state, bill.inFlight = stateUnpaid, nil
	for _, y := range q.inputs.ys {
		delete(m.proofStates, y)
	}
	for _, blank := range q.blanks.list {
		delete(m.pendingOutputs, blank.key)
	}
	decrease(&accounts.pending, &q.inputs.sum)
	if bill.outcome == outcomeFailed {
		return
	}

	q.state, bill.paidAt = statePaid, m.now()
	m.spendInputs(q.inputs)
	routingFee := wide(min(uint64(m.settings.LightningFee), q.feeReserve))
	excess := new(big.Int).Sub(&q.inputs.sum, &q.inputs.fee)
	decrease(excess, wide(q.amount))
	decrease(excess, routingFee)
	change := changeFor(excess, q.blanks)
	change.sign(m.settings)
	m.recordOutputs(change)
	q.change = change.signatures

	increase(&accounts.melted, wide(q.amount))
	increase(&accounts.lightningFees, routingFee)
	increase(&accounts.overpaid, excess.Sub(excess, &change.sum))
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
