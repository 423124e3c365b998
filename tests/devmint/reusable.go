package devmint

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
)

// Mint quotes for offers and addresses, which can be paid and minted many times.

const (
	autoPayment = 1000 // what autoPay sends where the quote names no amount
	staleLooks  = 2    // with staleTotals, after each change
)

type totals struct{ paid, issued uint64 }

// add changes the totals, and keeps the old ones for staleTotals.
func (q *mintQuote) add(paid, issued uint64) {
	q.previous, q.staleLeft = totals{q.received, q.issued}, staleLooks
	q.received, q.issued = q.received+paid, q.issued+issued
}

// look describes the quote to a wallet that asks after it. The caller holds the lock.
func (q *mintQuote) look(s *settings) object {
	view := q.describe(s)
	if !q.invoice.reusable() {
		if s.quirks.nullQuoteExpiry {
			view["expiry"] = nil
		}
		return view
	}
	if q.looks++; s.StaleTotals && q.looks%2 == 0 && q.staleLeft > 0 {
		q.staleLeft--
		view["amount_paid"], view["amount_issued"] = q.previous.paid, q.previous.issued
	}
	return view
}

// closed reports whether a payment that starts now comes too late.
func (q *mintQuote) closed() bool {
	return q.invoice.reusable() && q.expiry != 0 && q.mint.now().Unix() > q.expiry
}

// credit counts a payment, unless it is too small a deposit or the total cannot hold it. The caller holds the lock.
func (q *mintQuote) credit(msat *big.Int) {
	value := new(big.Int).Div(msat, msatPer(q.unit))
	if value.Cmp(wide(math.MaxUint64-q.received)) > 0 {
		return
	}
	if q.invoice.method != onchain || value.Uint64() >= uint64(q.mint.settings.leastDeposit()) {
		q.add(value.Uint64(), 0)
	}
}

// payAgain is the control call pay, for a reusable quote. The caller holds the lock.
func (q *mintQuote) payAgain(sent uint64) error {
	switch {
	case sent == 0:
		return fmt.Errorf("this payment needs an amount")
	case sent > math.MaxUint64-q.received:
		return fmt.Errorf("the quote's total cannot hold %d more", sent)
	case !q.closed():
		q.credit(inMsat(sent, q.unit))
	case q.invoice.method == bolt12:
		return fmt.Errorf("the offer has expired")
	}
	q.invoice.paid = true
	return nil
}

// autoPay needs the lock.
func (q *mintQuote) autoPay() {
	if q.invoice.paid = true; q.invoice.reusable() {
		q.credit(inMsat(cmp.Or(q.amount, max(autoPayment, uint64(q.mint.settings.leastDeposit()))), q.unit))
	}
}
