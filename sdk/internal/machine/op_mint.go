package machine

import (
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/mint"
	"nutveil/sdk/wallet"
)

// lateness is how long an expired quote is still looked at, in case of a late payment.
const lateness = day

// Mint waits for a quote's payment, asks for its signatures, and gives the Operation.
type Mint struct {
	QuoteID string `json:"quoteId"`
	Following
}

func (j *Mint) run(s *step) (Result, error) {
	e := s.books.Linked(mintLink(j.QuoteID))
	if e == nil {
		return Result{}, fault.New(codeNotFound, "This wallet did not create that quote. If its mnemonic did, use recoverQuote.")
	}
	return resultOf(j.follow(s, e.ID, Revive))
}

// lookAtInvoice gives a quote up only on an answer that the mint gave after its expiry.
func lookAtInvoice(s *step, e *books.Entry) error {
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
	format := s.books.QuoteFormat()
	r, err := s.newRequest(e, p, swapReach, func(p wallet.Bounded) (wallet.Plan, error) {
		plan, err := p.Mint(*e.Quote)
		if err != nil {
			return plan, err
		}
		return plan.Sign(*e.Quote, p.Keyring, e.KeyCounter, format)
	})
	if err == nil {
		s.journal(e, r, nil)
	}
	return err
}

func minted(s *step, e *books.Entry, ran success) error {
	if ran.request.Format != "" {
		s.books.PutQuoteFormat(ran.request.Format)
	}
	s.finish(e, books.Done)
	return nil
}
