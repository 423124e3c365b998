package devmint

import "slices"

type meltQuote struct {
	id, unit           string
	amount, feeReserve uint64
	expiry             int64 // only published: no real mint refuses a melt for being late
	invoice            *invoice
	payment            *payment // the latest
	change             []blindSignature
}

func (q *meltQuote) state() string {
	switch {
	case q.payment == nil || q.payment.state == stateFailed:
		return stateUnpaid
	case q.payment.state == statePaid:
		return statePaid
	}
	return statePending
}

func (q *meltQuote) describe() object {
	view := object{
		"quote": q.id, "request": q.invoice.text, "amount": q.amount, "unit": q.unit,
		"fee_reserve": q.feeReserve, "state": q.state(), "expiry": q.expiry, "payment_preimage": nil,
	}
	if q.state() == statePaid {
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
	if s.MeltDisabled {
		return nil, errMeltDisabled
	}
	if !slices.Contains(s.Units, body.Unit) {
		return nil, errUnknownUnit
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	bill, err := m.findInvoice(body.Request)
	if err != nil {
		return nil, err
	}
	value, err := bill.amountIn(body.Unit, s.quirks.roundsDown)
	if err != nil {
		return nil, err
	}
	if !withinLimits(value, s.MinMelt, s.MaxMelt) {
		return nil, errOutsideLimit
	}
	if err := bill.checkOpen(m.now(), nil); err != nil && s.quirks.quotesOpenOnly {
		return nil, err
	}
	quote := &meltQuote{
		id: m.newQuoteID(), unit: body.Unit, amount: value, feeReserve: uint64(s.FeeReserve),
		expiry: m.now().Unix() + s.QuoteTTL, invoice: bill,
	}
	m.meltQuotes[quote.id] = quote
	return quote.describe(), nil
}

// findMeltQuote needs the lock.
func (m *Mint) findMeltQuote(id string) (*meltQuote, error) {
	quote := m.meltQuotes[id]
	switch {
	case quote == nil || m.forgotten[id]:
		return nil, errUnknownQuote
	case quote.payment != nil && quote.payment.state == stateStuck:
		return nil, errInactiveKeyset // each look tries again to sign the change
	}
	return quote, nil
}

func (m *Mint) getMeltQuote(r *request) (any, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	quote, err := m.findMeltQuote(r.id)
	if err != nil {
		return nil, err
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
	if err := r.checkLengths(list{"inputs", len(body.Inputs)}, list{"outputs", len(body.Outputs)}); err != nil {
		return nil, err
	}
	s := r.settings
	in, err := m.verifyInputs(s, body.Inputs)
	if err != nil {
		return nil, err
	}
	if err := m.checkLocks(s, body.Inputs, body.Outputs, body.Quote); err != nil {
		return nil, err
	}
	blanks, err := m.parseBlanks(forEcash, body.Outputs)
	if err != nil {
		return nil, err
	}

	m.mu.Lock()
	defer m.mu.Unlock()
	quote, err := m.findMeltQuote(body.Quote)
	if err != nil {
		return nil, err
	}
	found := m.examineInputs(in)
	found[quoteOpen], found[balanced] = quote.checkOpen(), quote.checkCovered(in, blanks)
	found[keysetSigns], found[outputsNew] = m.checkKeysets(blanks), m.checkNew(blanks, errSignedForQuote, errHeldForQuote)
	if !s.quirks.paysTwice || quote.invoice.internal {
		found[invoiceOpen] = quote.invoice.checkOpen(m.now(), quote)
	}
	if err := found.first(s.quirks.meltOrder); err != nil {
		return nil, err
	}
	m.advancePayment(m.startPayment(quote, in, blanks))
	if quote.state() == stateUnpaid && s.failedMelt == "error" {
		return nil, errPaymentFailed
	}
	if quote.state() == statePending && s.quirks.pendingIsError && !body.Async {
		return nil, errStillPending
	}
	return quote.describe(), nil
}

func (q *meltQuote) checkOpen() error {
	switch q.state() {
	case statePaid:
		return errQuotePaid
	case statePending:
		return errQuotePending
	}
	return nil
}

func (q *meltQuote) checkCovered(in *inputs, blanks *outputs) error {
	needed := wide(q.amount)
	increase(needed, wide(q.feeReserve))
	increase(needed, &in.fee)
	switch {
	case in.unit != q.unit || blanks.unit != "" && blanks.unit != q.unit:
		return errOtherUnit
	case in.sum.Cmp(needed) < 0:
		return errUnbalanced
	}
	return nil
}
