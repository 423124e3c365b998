package machine

import (
	"cmp"

	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/pasted"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/mint"
	"nutveil/sdk/wallet"
)

// An offer or an address can be paid many times. Its entry stays open and gains nothing itself: each
// request that mints from it leaves a receipt, which is an entry of its own.

const (
	// confirmationTime is how long after its expiry an address may still be credited with a deposit from before.
	confirmationTime = 14 * day
	maxReceipts      = 100
)

func isReusable(e *books.Entry) bool { return e.Quote != nil && e.Quote.Totals != nil }

// checkRequestOf refuses an offer or address that is not one, or is for another amount than was asked for.
func checkRequestOf(quote mint.Quote) error {
	item, err := pasted.Parse(quote.Request)
	value, isPriced := mint.Invoice{Millisats: item.Millisats}.In(quote.Unit)
	switch {
	case err != nil || item.Kind != map[string]pasted.Kind{mint.Bolt12: pasted.Offer, mint.Onchain: pasted.BitcoinAddress}[quote.Method] || item.Others != nil:
		return wire.BadReply("quote", "has no valid offer or address")
	case quote.Method == mint.Bolt12 && isPriced && value != quote.Amount:
		return wire.BadReply("quote", "has an offer for "+value.String()+", not the "+quote.Amount.String()+" that was asked for")
	}
	return nil
}

// noteTotals ignores totals that are lower than known ones, since those are stale.
func (s *step) noteTotals(e *books.Entry, told mint.Totals) (changed bool) {
	known := *e.Quote.Totals
	if told.Issued > known.Issued {
		// Another wallet with this seed has minted, or a request that was given up has landed.
		s.books.ChangePurse().Behind = true
	}
	e.Quote.Totals = &mint.Totals{Paid: max(known.Paid, told.Paid), Issued: max(known.Issued, told.Issued)}
	return *e.Quote.Totals != known
}

func (s *step) lookAtReusable(e *books.Entry) error {
	grace := map[string]int64{mint.Bolt12: lateness, mint.Onchain: confirmationTime}[e.Quote.Method] / second
	if e.Quote.Expiry > 0 && s.isPast(e.Quote.Expiry+grace) && s.task.Notes.Quote == "" && s.task.Topic != quoteTopic {
		s.readClock()
	}
	quote, forgotten, err := s.quote(books.Mint, *e.Quote)
	if err != nil {
		return err
	}
	changed := forgotten == nil && s.noteTotals(e, *quote.Totals)
	switch {
	case e.Quote.Totals.Mintable() > 0:
		e.Status, e.Stage = books.Pending, books.Due
	case s.task.Job.Reclaim != nil:
		s.closeReusable(e, errCancelled)
	case e.Quote.Expiry > 0 && s.isPast(e.Quote.Expiry+grace):
		s.closeReusable(e, errQuoteExpired)
	case e.Stage == "":
		e.Status, e.Stage = books.Pending, books.Unpaid
	case !changed:
		return forgotten
	}
	s.move(e)
	return nil
}

func (s *step) closeReusable(e *books.Entry, ending error) {
	if s.finish(e, books.Done); e.Quote.Totals.Paid == 0 {
		s.fail(e, ending)
	}
}

// nextIssue is how much one request can mint of what has been paid.
func (s *step) nextIssue(p wallet.Bounded, quote mint.Quote) amount.Amount {
	if quote.Totals == nil {
		return quote.Amount
	}
	all, offered := quote.Totals.Mintable(), cmp.Or(mint.Find(s.Info.Abilities, "mint", quote.Method, s.Unit), &mint.Ability{})
	value := min(all, cmp.Or(offered.Max, all))
	for _, err := p.Fewest(value); hasCode(err, fault.LimitExceeded); _, err = p.Fewest(value) {
		value /= 2
	}
	// cdk would refuse to mint a rest that is below its least amount.
	if rest := all - value; rest > 0 && rest < offered.Min && all >= 2*offered.Min {
		return all - offered.Min
	}
	return value
}

// stateOfReusable says what the totals mean for the entry's request. They cannot show that it has run,
// but they do show that signed outputs are not its doing, or that nothing is left for it.
func stateOfReusable(e *books.Entry, told mint.Totals) mint.QuoteState {
	if told.Issued >= e.Quote.Totals.Issued+e.Issuing || max(told.Paid, e.Quote.Totals.Paid) < told.Issued+e.Issuing {
		return mint.Issued
	}
	return mint.Paid
}

// awaitsTotals reports whether the request's outputs are signed while the totals, which may be stale, deny that it has run.
func (s *step) awaitsTotals(e *books.Entry, r *books.Request, f wallet.Findings) bool {
	return isReusable(e) && f.Quote.State == mint.Paid && len(f.Restored) == len(r.Outputs) && r.Shortfalls < maxWithheld
}

// issued enters what a request has minted for an entry, whose next stage it sets.
func (s *step) issued(e *books.Entry) {
	if !isReusable(e) {
		s.finish(e, books.Done)
		e.Issuing = 0
		return
	}
	receipt, quote := s.newEntry(s.newID(), books.Mint, ""), *e.Quote
	receipt.Status, receipt.Amount, receipt.Memo, receipt.Quote, quote.Totals = books.Done, e.Issuing, e.Memo, &quote, nil
	s.save(receipt)
	e.Quote.Totals.Issued += e.Issuing
	e.Receipts = append(e.Receipts[max(len(e.Receipts)+1-maxReceipts, 0):], receipt.ID)
	s.awaitMore(e)
}

// awaitMore leaves an entry Due as long as anything is left to mint.
func (s *step) awaitMore(e *books.Entry) {
	if e.Issuing, e.Request, e.Stage = 0, nil, books.Due; e.Quote.Totals.Mintable() == 0 {
		e.Stage = books.Unpaid
	}
}

// takenElsewhere ends a request for what another wallet with this seed has minted.
func (s *step) takenElsewhere(e *books.Entry) {
	if quote, err := mint.ParseQuote(s.task.Notes.Quote, *e.Quote); err == nil {
		s.noteTotals(e, *quote.Totals)
	}
	s.awaitMore(e)
}

// nextReceipt returns the oldest payment that no call of Mint has given yet.
func (s *step) nextReceipt(e *books.Entry) *books.Entry {
	// Its runner would take the change for a move, and ask the mint again.
	s.hold(s.books.EntryKey(e.ID))
	receipt := s.books.Entries(e.Receipts[:1])[0]
	e.Receipts = e.Receipts[1:]
	s.save(e)
	s.books.Keep()
	return receipt
}
