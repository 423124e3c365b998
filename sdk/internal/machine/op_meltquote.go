package machine

import (
	"cmp"
	"slices"

	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/mint"
)

const (
	// maxKeptQuotes: quotes are kept as they were shown, so that the mint cannot raise one before the payment.
	maxKeptQuotes = 100
	// leastQuoteLife is what a new quote is taken to have left where nothing tells the mint's time.
	leastQuoteLife = 10 * minute
	// defaultBlocks is about an hour.
	defaultBlocks = 6
	maxFeeOptions = 100
)

var errNoMeltQuote = fault.New(codeNotFound, "This wallet has no such quote. Call createMeltQuote first.")

// CreateMeltQuote gives the Quote for paying a destination, in the first of its ways that the mint has.
type CreateMeltQuote struct {
	Destination
	// Blocks is how soon an on-chain payment should confirm.
	Blocks int `json:"blocks,omitempty"`
	// Part, if set, is the share of an invoice that this mint pays (NUT-15), in millisats.
	Part amount.Amount `json:"part,omitempty"`
	// Priced also gives the Preview, unless the balance is too small.
	Priced bool `json:"priced,omitempty"`
	// MustAfford makes that a failure.
	MustAfford bool `json:"mustAfford,omitempty"`
}

func (j *CreateMeltQuote) run(s *step) (Result, error) {
	if err := j.resolve(s, s.Mint); err != nil {
		return Result{}, err
	}
	var payee Payee
	if err := s.requireOffer(func(o *offer) (err error) {
		payee, err = j.choose(o, s.Unit)
		return err
	}); err != nil {
		return Result{}, err
	}
	kept := s.books.MeltQuotes()
	if j.Priced {
		if _, err := s.planner(); err != nil {
			return Result{}, err
		}
	}
	quote, err := j.ask(s, payee)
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
	result := Result{Quote: &Shown{Quote: quote, ExpiresAt: deadline}}
	for _, option := range quote.FeeOptions {
		result.Quote.Speeds = append(result.Quote.Speeds, Speed{option.Blocks, option.FeeReserve})
	}
	if j.Priced {
		if result.Preview, err = s.previewMelt(quote); hasCode(err, fault.InsufficientFunds) && !j.MustAfford {
			result.Preview, err = nil, nil
		}
	}
	return result, err
}

func (j *CreateMeltQuote) choose(o *offer, unit string) (_ Payee, firstErr error) {
	for _, payee := range j.Payees {
		payee.Millisats = cmp.Or(j.Part, payee.Millisats)
		err := o.checkPayee(payee, j.Part > 0, unit)
		if err == nil {
			return payee, nil
		}
		firstErr = cmp.Or(firstErr, err)
	}
	return Payee{}, firstErr
}

func (o *offer) checkPayee(p Payee, isPart bool, unit string) error {
	value, isPriced := p.in(unit)
	switch {
	case !isPriced && p.Open:
		_, err := millisatsOf(1, unit)
		return err
	case isPart && (p.Open || mint.Find(o.Abilities, "part", p.Method, unit) == nil):
		return fault.New(fault.Unsupported, "The mint cannot pay a part of this (NUT-15).")
	case p.Method == mint.Bolt11 && p.Open && mint.Find(o.Abilities, "amountless", p.Method, unit) == nil:
		return fault.New(fault.Unsupported, "The mint does not pay invoices without an amount. Ask for one that names it.")
	}
	return o.check(books.Melt, p.Method, unit, value)
}

func (j *CreateMeltQuote) ask(s *step, p Payee) (mint.Quote, error) {
	value, _ := p.in(s.Unit)
	want := mint.Quote{Request: p.Text, Unit: s.Unit, Amount: value}
	body := map[string]any{"request": p.Text, "unit": s.Unit}
	switch {
	case p.Method == mint.Onchain:
		body["amount"] = uint64(value)
	case j.Part > 0:
		body["options"] = map[string]any{"mpp": map[string]uint64{"amount": uint64(p.Millisats)}}
	case p.Open:
		body["options"] = map[string]any{"amountless": map[string]uint64{"amount_msat": uint64(p.Millisats)}}
	}
	if p.Method != mint.Bolt11 {
		want.Method = p.Method
	}
	least := value
	if want.Chosen = p.Method != mint.Bolt11 || p.Open || j.Part > 0; want.Chosen && s.Unit == "sat" && p.Millisats%1000 != 0 {
		// Mints round a fraction of a sat either way.
		want.Amount, least = 0, value-1
	}
	quote, err := s.newQuote("/v1/melt/quote/"+p.Method, wire.Body(body), want)
	switch {
	case err != nil:
		return quote, err
	case want.Chosen && value > 0 && (quote.Amount < least || quote.Amount > value):
		return quote, wire.BadReply("quote", "is for "+quote.Amount.String()+", not the "+value.String()+" that was asked for")
	case p.Method == mint.Onchain:
		return quote, chooseSpeed(&quote, cmp.Or(j.Blocks, defaultBlocks))
	}
	quote.FeeOptions = nil
	return quote, nil
}

// chooseSpeed takes the cheapest option that is fast enough, or else the fastest.
func chooseSpeed(quote *mint.Quote, blocks int) error {
	options := quote.FeeOptions
	if len(options) == 0 || len(options) > maxFeeOptions {
		return wire.BadReply("quote", "has no fee option, or too many")
	}
	for i := range options {
		options[i].Index = cmp.Or(options[i].Index, &i)
	}
	best := slices.MinFunc(options, func(a, b mint.FeeOption) int {
		return cmp.Or(cmp.Compare(max(a.Blocks, blocks), max(b.Blocks, blocks)), cmp.Compare(a.FeeReserve, b.FeeReserve))
	})
	quote.FeeIndex, quote.FeeReserve = best.Index, best.FeeReserve
	return nil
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
	preview, err := s.previewMelt(quote.Quote)
	return Result{Preview: preview}, err
}

func (s *step) previewMelt(quote mint.Quote) (*Preview, error) {
	p, err := s.planner()
	if err != nil {
		return nil, err
	}
	f, err := foresee(p, s.demandToPay(quote))
	return &Preview{Amount: quote.Amount, Fee: f.feeFor(books.Melt)}, err
}
