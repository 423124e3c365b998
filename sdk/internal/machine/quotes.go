package machine

import (
	"slices"

	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/mint"
)

// checkOffer refuses a quote that the mint does not offer. An amount of 0 is not known.
func (s *step) checkOffer(kind books.Kind, method string, value amount.Amount) error {
	return s.requireOffer(func(o *offer) error { return o.check(kind, method, s.Unit, value) })
}

// requireOffer judges by the mint's present info, and not only the stored one. It also reads the mint's clock.
func (s *step) requireOffer(check func(*offer) error) error {
	s.readClock()
	if n := &s.task.Notes; n.Offer == nil && (n.InfoFailed || !s.books.Traits().OfferChanged) {
		if err := check(offerOf(s.Info)); err == nil || n.InfoFailed {
			return err
		}
	}
	present, err := s.presentOffer()
	if err != nil {
		return err
	}
	return check(present)
}

func (o *offer) check(kind books.Kind, method, unit string, value amount.Amount) error {
	limits, disabled, what := o.Minting, o.NoMinting, "top-ups"
	if kind == books.Melt {
		limits, disabled, what = o.Melting, o.NoMelting, "payments"
	}
	if method != mint.Bolt11 {
		offered := mint.Find(o.Abilities, string(kind), method, unit)
		if offered == nil {
			return fault.New(fault.Unsupported, "The mint does not offer "+what+" by "+wire.Clip(method, 20)+" in "+unit+". Use another method or mint.")
		}
		limits = []mint.Limit{offered.Limit}
	} else if slices.Contains(disabled, "*") || slices.Contains(disabled, unit) {
		return fault.New(fault.Unsupported, "The mint has switched off "+what+" over Lightning. Try again later, or use another mint.")
	}
	if value == 0 {
		return nil
	}
	return mint.CheckLimit(limits, unit, value)
}

func (s *step) newQuote(path, body string, want mint.Quote) (mint.Quote, error) {
	reply, err := s.ask(path, func() Call { return Call{Path: path, Body: body} })
	if err != nil {
		return mint.Quote{}, err
	}
	quote, err := mint.ParseQuote(reply, want)
	quote.Expiry = min(max(quote.Expiry, 0), latestTime)
	return quote, err
}
