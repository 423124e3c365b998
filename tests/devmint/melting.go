package devmint

import (
	"math/big"
	"slices"
)

type meltQuote struct {
	id, unit           string
	amount, feeReserve uint64
	expiry             int64 // only published: no real mint refuses a melt for being late
	invoice            *invoice
	payment            *payment // the latest
	change             []blindSignature
	msat               *big.Int // what the payee gets
	part               bool     // of a multi-path payment
	feeOptions         []feeOption
	feeIndex           *uint32 // final once set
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
		"quote": q.id, "request": q.invoice.text, "amount": q.amount, "unit": q.unit, "state": q.state(), "expiry": q.expiry,
	}
	if q.invoice.method == onchain {
		view["fee_options"], view["selected_fee_index"], view["outpoint"] = q.feeOptions, q.feeIndex, nil
		if q.state() != stateUnpaid && !q.payment.queued {
			view["outpoint"] = q.payment.receipt
		}
	} else {
		view["fee_reserve"], view["payment_preimage"] = q.feeReserve, nil
		if q.state() == statePaid {
			view["payment_preimage"] = q.payment.receipt
		}
	}
	if len(q.change) > 0 {
		view["change"] = q.change
	}
	return view
}

type meltQuoteRequest struct {
	Request, Unit string
	Amount        *uint64 // on-chain
	Options       struct {
		MPP        *struct{ Amount uint64 }
		Amountless *struct {
			Msat uint64 `json:"amount_msat"`
		}
	}
}

// msatToSend needs the lock.
func (m *Mint) msatToSend(s *settings, body meltQuoteRequest, bill *invoice) (*big.Int, error) {
	part, chosen := body.Options.MPP, body.Options.Amountless
	switch {
	case bill.method == onchain && body.Amount == nil, part != nil && chosen != nil:
		return nil, errMalformed
	case bill.method == onchain:
		return inMsat(*body.Amount, body.Unit), nil
	case part != nil && bill.belongsTo(m):
		return nil, errOwnPart
	case part != nil && (!s.MPP || bill.method != bolt11):
		return nil, errNoParts
	case bill.method == bolt11 && !s.Amountless && (chosen != nil || bill.msat == nil):
		return nil, errAmountless
	case chosen == nil && bill.msat == nil:
		return nil, errNoAmount
	case part != nil:
		return wide(part.Amount), nil
	case chosen == nil:
		return bill.msat, nil
	case bill.msat != nil && bill.msat.Cmp(wide(chosen.Msat)) != 0:
		return nil, errOtherAmount
	}
	return wide(chosen.Msat), nil
}

func (m *Mint) createMeltQuote(r *request) (any, error) {
	var body meltQuoteRequest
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
	m.lock()
	defer m.mu.Unlock()
	bill, err := m.findInvoice(r.via, body.Request)
	if err != nil {
		return nil, err
	}
	msat, err := m.msatToSend(s, body, bill)
	if err != nil {
		return nil, err
	}
	value, err := fromMsat(msat, body.Unit, s.quirks.roundsDown)
	if err != nil {
		return nil, err
	}
	if !withinLimits(value, s.MinMelt, s.MaxMelt) {
		return nil, errOutsideLimit
	}
	if err := bill.checkOpen(m); err != nil && s.quirks.quotesOpenOnly {
		return nil, err
	}
	quote := &meltQuote{
		id: m.newQuoteID(), unit: body.Unit, amount: value, feeReserve: uint64(s.FeeReserve),
		expiry: m.now().Unix() + s.QuoteTTL, invoice: bill, msat: msat, part: r.via == bolt11 && body.Options.MPP != nil,
	}
	if r.via == onchain {
		quote.feeOptions = feeOptionsFor(quote.feeReserve)
	}
	m.meltQuotes[quote.id] = quote
	return quote.describe(), nil
}

// findMeltQuote needs the lock.
func (m *Mint) findMeltQuote(method, id string) (*meltQuote, error) {
	quote := m.meltQuotes[id]
	switch {
	case quote == nil || m.forgotten[id]:
		return nil, errUnknownQuote
	case quote.invoice.method != method:
		return nil, errOtherMethod
	case quote.payment != nil && quote.payment.state == stateStuck:
		return nil, errInactiveKeyset // each look tries again to sign the change
	}
	return quote, nil
}

func (m *Mint) getMeltQuote(r *request) (any, error) {
	m.lock()
	defer m.mu.Unlock()
	if quote := m.meltQuotes[r.id]; quote != nil && quote.payment != nil {
		quote.payment.broadcast()
	}
	quote, err := m.findMeltQuote(r.via, r.id)
	if err != nil {
		return nil, err
	}
	return quote.describe(), nil
}

func (m *Mint) melt(r *request) (any, error) {
	var body struct {
		Quote    string
		Inputs   []proof
		Outputs  []blindedMessage
		Async    bool    `json:"prefer_async"`
		FeeIndex *uint32 `json:"fee_index"`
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

	m.lock()
	defer m.mu.Unlock()
	quote, err := m.findMeltQuote(r.via, body.Quote)
	if err != nil {
		return nil, err
	}
	reserve, badChoice := quote.reserveFor(body.FeeIndex)
	found := m.examineInputs(in)
	found[feeChosen] = badChoice
	found[quoteOpen], found[balanced] = quote.checkOpen(), quote.checkCovered(reserve, in, blanks)
	found[keysetSigns], found[outputsNew] = m.checkKeysets(blanks), m.checkNew(blanks, errSignedForQuote, errHeldForQuote)
	if quote.state() == stateUnpaid && (!s.quirks.paysTwice || quote.invoice.belongsTo(m)) {
		found[invoiceOpen] = quote.invoice.checkOpen(m)
	}
	if err := found.first(s.quirks.meltOrder); err != nil {
		return nil, err
	}
	quote.feeReserve, quote.feeIndex = reserve, body.FeeIndex
	m.startPayment(quote, in, blanks)
	quote.invoice.advance()
	if quote.state() == stateUnpaid && s.failedMelt == "error" {
		return nil, errPaymentFailed
	}
	if quote.state() == statePending && s.quirks.pendingIsError && !body.Async && r.via != onchain {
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

func (q *meltQuote) checkCovered(reserve uint64, in *inputs, blanks *outputs) error {
	needed := wide(q.amount)
	increase(needed, wide(reserve))
	increase(needed, &in.fee)
	switch {
	case in.unit != q.unit || blanks.unit != "" && blanks.unit != q.unit:
		return errOtherUnit
	case in.sum.Cmp(needed) < 0:
		return errUnbalanced
	}
	return nil
}
