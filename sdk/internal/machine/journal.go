package machine

import (
	"nutveil/sdk/internal/books"
	"nutveil/sdk/wallet"
)

// How long a run of unsigned counters may grow before spare ones are used again. Other wallets'
// restores stop at 300. Payments give way first, so that failed ones leave room for other requests.
const (
	paymentReach = 100
	swapReach    = 200
)

// planner plans over the ecash that the mint would take now.
func (s *step) planner() (wallet.Bounded, error) {
	terms, err := s.terms()
	if err != nil {
		return wallet.Bounded{}, err
	}
	p := wallet.Bounded{Planner: wallet.Planner{Terms: *terms}}
	p.MaxInputs, p.MaxOutputs = s.bounds()
	for _, pile := range s.books.Piles() {
		if s.isUsable(terms, pile.ID) {
			p.Piles = append(p.Piles, pile)
		}
	}
	return p, nil
}

// newRequest has build plan outputs at free counters, and takes those counters.
func (s *step) newRequest(p wallet.Bounded, reach uint64, build func(wallet.Bounded) (wallet.Plan, error)) (*books.Request, error) {
	p.Keyring = s.deriver.keyring
	// The reply is read with these keys, so lending them now spares that step a round.
	s.books.RequireOutputs(p.Terms.Active)
	for _, p.Counter = range s.books.Counter(p.Terms.Active).Starts(reach) {
		plan, err := build(p)
		if err != nil {
			return nil, err
		}
		if len(plan.Outputs) == 0 || s.books.ChangeCounter(plan.KeysetID).Take(p.Counter, len(plan.Outputs)) {
			return &books.Request{Plan: plan, Delivery: books.Unsent}, nil
		}
	}
	panic("the last start is always free")
}

// journal gives a Due entry its request, and reserves the inputs that come from the purse.
func (s *step) journal(e *books.Entry, r *books.Request, inputs []wallet.Coin) {
	s.books.Remove(inputs)
	e.Reserved, e.Request, e.Stage = append(e.Reserved, inputs...), r, books.Requesting
	s.move(e)
}

// spare frees the counters of a request's outputs from position on, which can no longer be signed.
func (s *step) spare(r *books.Request, position int) {
	if position < len(r.Outputs) {
		s.books.ChangeCounter(r.KeysetID).Release(books.Span{From: r.Counter + uint64(position), To: r.Counter + uint64(len(r.Outputs))})
	}
}
