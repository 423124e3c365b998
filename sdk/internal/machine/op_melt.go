package machine

import (
	"slices"

	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/mint"
	"nutveil/sdk/wallet"
)

const (
	// maxKeptQuotes: quotes are kept as they were shown, so that the mint cannot raise one before the payment.
	maxKeptQuotes = 100
	// leastQuoteLife is what a new quote is taken to have left where nothing tells the mint's time.
	leastQuoteLife = 10 * minute
)

var errNoMeltQuote = fault.New(codeNotFound, "This wallet has no such quote. Call createMeltQuote first.")

// CreateMeltQuote gives the Quote for paying the invoice in Text.
type CreateMeltQuote struct {
	Text string `json:"text"`
}

func (j *CreateMeltQuote) run(s *step) (Result, error) {
	body, want, err := mint.MeltQuoteBody(j.Text, s.Unit)
	if err != nil {
		return Result{}, err
	}
	if err := s.checkOffer(books.Melt, want.Amount); err != nil {
		return Result{}, err
	}
	kept := s.books.MeltQuotes()
	quote, err := s.newQuote("/v1/melt/quote/bolt11", body, want)
	if err != nil {
		return Result{}, err
	}
	deadline := s.onDevice(quote.Expiry)
	if !s.knowsTime() && s.isPast(quote.Expiry) {
		deadline = s.now + leastQuoteLife
	}
	kept = slices.DeleteFunc(kept, func(other books.KeptQuote) bool { return other.ID == quote.ID })
	kept = append(kept, books.KeptQuote{Quote: quote, Deadline: deadline})
	s.books.PutMeltQuotes(kept[max(len(kept)-maxKeptQuotes, 0):])
	s.books.Keep()
	return Result{Quote: &Shown{quote, deadline}}, nil
}

func (s *step) keptQuote(id string) *books.KeptQuote {
	kept := s.books.MeltQuotes()
	if i := slices.IndexFunc(kept, func(quote books.KeptQuote) bool { return quote.ID == id }); i >= 0 {
		return &kept[i]
	}
	return nil
}

// PreviewMelt gives the Preview of a Melt.
type PreviewMelt struct {
	QuoteID string `json:"quoteId"`
}

func (j *PreviewMelt) run(s *step) (Result, error) {
	quote := s.keptQuote(j.QuoteID)
	if quote == nil {
		return Result{}, errNoMeltQuote
	}
	p, err := s.planner()
	if err != nil {
		return Result{}, err
	}
	f, err := foresee(p, s.demandToPay(quote.Quote))
	return Result{Preview: &Preview{Amount: quote.Amount, Fee: f.MaxFee + f.mergeFees}}, err
}

// Melt pays a quote and gives the Operation. Calling it again never pays twice; after a failure it tries again.
type Melt struct {
	QuoteID string `json:"quoteId"`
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
	return s.begin(books.Melt, []string{link}, func(e *books.Entry) { e.Quote, e.Amount, e.Deadline = &quote.Quote, quote.Amount, quote.Deadline })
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
		e.Preimage = ran.Preimage
	}
	return nil
}
