package machine

import (
	"cmp"
	"slices"

	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/mint"
	"nutveil/sdk/wallet"
)

// Melt pays a quote and gives the Operation. Calling it again never pays twice; after a failure it tries again.
type Melt struct {
	QuoteID string     `json:"quoteId"`
	Tie     *books.Tie `json:"tie,omitempty"`
	// ID, if set, is the one that its entry must have. A failure is then final.
	ID string `json:"id,omitempty"`
	// Until, if set, is when another quote expires without which this payment is of no use.
	Until int64 `json:"until,omitempty"`
	// MaxFee, if set, is what a preview has promised.
	MaxFee *amount.Amount `json:"maxFee,omitempty"`
}

func (j *Melt) run(s *step) (Result, error) {
	if s.task.Entry != "" {
		return resultOf(s.drive(s.task.Entry, Advance))
	}
	link := "melt " + j.QuoteID
	quote := s.keptQuote(j.QuoteID)
	switch earlier := s.books.Linked(link); {
	case earlier == nil && quote == nil:
		return Result{}, errNoMeltQuote
	case earlier == nil:
	case quote != nil && quote.Request != earlier.Quote.Request:
		return Result{}, fault.New(fault.InvalidReply, "The mint's quote has the id of one for another invoice.")
	case earlier.Status != books.Failed:
		return resultOf(s.drive(earlier.ID, Advance))
	case quote == nil:
		quote = &books.KeptQuote{Quote: *earlier.Quote, Deadline: earlier.Deadline}
	}
	if j.Until > 0 && s.now >= j.Until {
		return Result{}, errPaymentLapsed
	}
	s.task.Draft = cmp.Or(s.task.Draft, j.ID)
	return s.begin(books.Melt, []string{link}, func(e *books.Entry) {
		e.Quote, e.Amount, e.Deadline, e.Tie = &quote.Quote, quote.Amount, quote.Deadline, j.Tie
		e.MaxFee = j.MaxFee
	})
}

func (s *step) demandToPay(quote mint.Quote) demand {
	return demand{choose: func(p wallet.Bounded) (wallet.Selection, error) {
		return p.SelectForMelt(quote, s.Info.Features.Change, s.mintNow())
	}}
}

// checkPayable refuses a quote that has lapsed. Mints pay it all the same, long after the user has given up on it.
func (s *step) checkPayable(e *books.Entry) error {
	if e.Quote.Expiry <= 0 {
		return nil
	}
	if s.readClock(); s.now >= s.deadlineOf(e) {
		return errPaymentLapsed
	}
	return nil
}

// deadlineOf is the earlier of a quote's lifetime on the device's clock, which may have been set
// since, and its expiry on the mint's, which a cache may have held back.
func (s *step) deadlineOf(e *books.Entry) int64 {
	switch expiry := s.onDevice(e.Quote.Expiry); {
	case e.Deadline == 0:
		return expiry
	case s.knowsTime():
		return min(e.Deadline, expiry)
	}
	return e.Deadline
}

// planMelt swaps first if the proofs at hand would tie up far more than the payment needs.
func planMelt(s *step, e *books.Entry) error {
	if err := s.checkPayable(e); err != nil {
		return err
	}
	if len(e.Reserved) == 0 {
		return s.fund(e, s.demandToPay(*e.Quote), func(p wallet.Bounded, chosen wallet.Selection, coins []wallet.Coin) error {
			if len(chosen.Hand) > 0 {
				return s.swapFor(e, p, chosen, coins)
			}
			return s.pay(e, p, coins)
		})
	}
	p, err := s.planner()
	if err != nil {
		return err
	}
	if err := s.pay(e, p, nil); !hasCode(err, fault.InsufficientFunds) {
		return err
	}
	// The fee has risen since the swap.
	s.release(e)
	s.task.Tries.Replans++
	s.move(e)
	return nil
}

// pay journals the payment, with what a swap has prepared or with coins from the purse.
func (s *step) pay(e *books.Entry, p wallet.Bounded, coins []wallet.Coin) error {
	r, err := s.newRequest(e, p, paymentReach, func(p wallet.Bounded) (wallet.Plan, error) {
		return p.Melt(*e.Quote, proofsOf(slices.Concat(e.Reserved, coins)), s.Info.Features.Change)
	})
	if err == nil {
		s.journal(e, r, coins)
	}
	return err
}

func melted(s *step, e *books.Entry, ran success) error {
	if isPayment(ran.request) {
		s.finish(e, books.Done)
		e.Preimage, e.Outpoint = ran.Preimage, cmp.Or(ran.Outpoint, e.Outpoint)
	}
	return nil
}
