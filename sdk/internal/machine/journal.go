package machine

import (
	"slices"
	"strconv"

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
	if !s.isUsable(terms, terms.Active) {
		p.Terms.Active = ""
	}
	for _, pile := range s.books.Piles() {
		if s.isUsable(terms, pile.ID) {
			p.Piles = append(p.Piles, pile)
		}
	}
	return p, nil
}

// newRequest has build plan outputs at free counters, and takes those counters. It first waits for
// requests that hold so many counters before these that their failure would leave a gap.
func (s *step) newRequest(e *books.Entry, p wallet.Bounded, reach uint64, build func(wallet.Bounded) (wallet.Plan, error)) (*books.Request, error) {
	s.books.RequireOutputs(p.Terms.Active)
	if c := s.books.Counter(p.Terms.Active); c.Next > c.Signed+swapReach && !c.EndsInSpare(swapReach) {
		err := s.awaitRequests(e, func(other *books.Entry) bool {
			return other.Request.KeysetID == p.Terms.Active && other.Request.Counter >= c.Signed
		})
		if isTransient(err) || isBlocked(err) {
			// This request would fare no better now. Its entry is planned at a later look.
			s.commit(e)
			return nil, err
		}
	}
	return s.takeCounters(p, reach, build)
}

func (s *step) takeCounters(p wallet.Bounded, reach uint64, build func(wallet.Bounded) (wallet.Plan, error)) (*books.Request, error) {
	p.Keyring = s.deriver.keyring
	// The reply is read with these keys, so lending them now spares that step a round.
	s.books.RequireOutputs(p.Terms.Active)
	// After a refusal of outputs, other spare ones than last time are worth a try.
	offset := uint64(s.task.Tries.Rebuilds) * 2 * blankRun
	for _, p.Counter = range s.books.Counter(p.Terms.Active).Starts(reach, offset) {
		plan, err := build(p)
		if err != nil {
			return nil, err
		}
		if count := books.Counters(plan); count == 0 || s.books.ChangeCounter(plan.KeysetID).Take(p.Counter, count) {
			return &books.Request{Plan: plan, Delivery: books.Unsent}, nil
		}
	}
	panic("the last start is always free")
}

// awaitRequests settles, once each, the other operations' requests that matter. Payments can take
// hours, and are left. It returns what held the last one up, which is stored in that entry too.
func (s *step) awaitRequests(e *books.Entry, matters func(*books.Entry) bool) error {
	ids := slices.DeleteFunc(s.books.OpenIDs(), func(id string) bool {
		look, has := s.books.Purse().Looks[id]
		return id == e.ID || has && isSpeculative(look)
	})
	for _, other := range s.books.Entries(ids) {
		if other.Request == nil || isPayment(other.Request) || !matters(other) {
			continue
		}
		topic := "settle " + other.ID + strconv.FormatUint(other.Request.Counter, 10)
		if t := &s.task.Tries; !slices.Contains(t.Awaited, topic) {
			t.Awaited = append(t.Awaited, topic)
		} else if s.task.Topic != topic {
			continue
		}
		if _, err := s.run(topic, Job{Visit: &Visit{ID: other.ID, Intent: Settle}}); isTransient(err) || isBlocked(err) {
			return err
		}
	}
	return nil
}

// journal gives a Due entry its request, and reserves the inputs that come from the purse.
func (s *step) journal(e *books.Entry, r *books.Request, inputs []wallet.Coin) {
	s.books.Remove(inputs)
	e.Reserved, e.Request, e.Stage = append(e.Reserved, inputs...), r, books.Requesting
	s.move(e)
}

// spare frees the counters of a request from position on, whose outputs can no longer be signed.
func (s *step) spare(r *books.Request, position int) {
	if count := books.Counters(r.Plan); position < count && !r.Imported {
		s.books.ChangeCounter(r.KeysetID).Release(books.Span{From: r.Counter + uint64(position), To: r.Counter + uint64(count)})
	}
}
