package machine

import (
	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/mint"
	"nutveil/sdk/wallet"
)

const (
	// lateness is how long an expired quote is still looked at, in case of a late payment.
	lateness = day
	// longestPayment takes its place for a transfer, whose payment Lightning may hold for 2,016 blocks.
	longestPayment = 15 * day
)

var errNoMintQuote = fault.New(codeNotFound, "This wallet did not create that quote. If its mnemonic did, use recoverQuote.")

// Mint waits for a quote's payment, asks for its signatures, and gives the Operation. For a reusable
// quote that is the receipt of the next payment.
type Mint struct {
	QuoteID string `json:"quoteId"`
	Following
}

func (j *Mint) run(s *step) (_ Result, err error) {
	e := s.books.Linked(mintLink(j.QuoteID))
	if e == nil {
		return Result{}, errNoMintQuote
	}
	if s.task.Entry != "" || len(e.Receipts) == 0 {
		if e, err = j.follow(s, e.ID, Revive); err != nil || len(e.Receipts) == 0 && !isReusable(e) {
			return resultOf(e, err)
		}
	}
	if len(e.Receipts) == 0 {
		return Result{}, errQuoteExpired
	}
	return resultOf(s.nextReceipt(e), nil)
}

// lookAtInvoice gives a quote up only on an answer that the mint gave after its expiry.
func lookAtInvoice(s *step, e *books.Entry) error {
	if e.Stage == books.Batched {
		return s.lookAtBatch(e)
	}
	if isReusable(e) {
		return s.lookAtReusable(e)
	}
	n := &s.task.Notes
	if n.Quote == "" && n.Forgotten == nil && s.task.Topic != quoteTopic {
		if s.isPast(e.Quote.Expiry) && e.Stage == books.Unpaid {
			s.readClock()
		}
		n.Overdue = s.isPast(e.Quote.Expiry)
	}
	quote, forgotten, err := s.quote(books.Mint, *e.Quote)
	if err != nil {
		return err
	}
	if forgotten != nil {
		quote.State = mint.Unpaid
	}
	switch {
	case quote.State == mint.Paid:
		e.Quote.State, e.Status, e.Stage, e.WatchUntil = mint.Paid, books.Pending, books.Due, 0
	case quote.State == mint.Issued:
		s.fail(e, errQuoteIssued)
		s.books.ChangePurse().Behind = true
	case quote.State == mint.Pending:
		return nil
	case e.Stage == books.Unpaid && (n.Overdue || forgotten != nil && s.now > e.CreatedAt+lateness):
		s.fail(e, errQuoteExpired)
		e.Stage, e.WatchUntil = books.Lapsed, s.mintNow()*second+lateness
		if e.Tie != nil {
			e.WatchUntil += longestPayment - lateness
		}
	case e.Stage == books.Lapsed && s.mintNow()*second >= e.WatchUntil:
		e.Stage, e.WatchUntil = "", 0
	case e.Stage == books.Unpaid:
		return forgotten
	default:
		return nil
	}
	s.move(e)
	return nil
}

func planMint(s *step, e *books.Entry) error {
	p, err := s.planner()
	if err != nil {
		return err
	}
	format, entries, all := s.books.QuoteFormat(), append([]*books.Entry{e}, s.companions(e)...), *e.Quote
	all.Amount = 0
	for _, each := range entries {
		each.Issuing = s.nextIssue(p, *each.Quote)
		if all.Amount, err = amount.Sum(all.Amount, each.Issuing); err != nil {
			return err
		}
	}
	r, err := s.newRequest(e, p, swapReach, func(p wallet.Bounded) (wallet.Plan, error) {
		plan, err := p.Mint(all)
		if err != nil {
			return plan, err
		}
		return s.signMint(plan, entries, format)
	})
	if err != nil {
		return err
	}
	for _, other := range entries[1:] {
		other.Stage, other.Batch, e.Batch = books.Batched, []string{e.ID}, append(e.Batch, other.ID)
		s.save(other)
	}
	s.journal(e, r, nil)
	return nil
}

func minted(s *step, e *books.Entry, ran success) error {
	if ran.request.Format != "" {
		s.books.PutQuoteFormat(ran.request.Format)
	}
	s.endBatch(e, true)
	s.issued(e)
	return nil
}
