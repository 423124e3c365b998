package machine

import (
	"math"
	"slices"

	"nutveil/sdk/internal/books"
	"nutveil/sdk/keyset"
	"nutveil/sdk/wallet"
)

// expiryHorizon is how near its final expiry an active keyset is left for one that lasts longer.
const expiryHorizon = 30 * day

// Renew swaps the ecash of a keyset that will expire into the active one, and gives the Operation.
type Renew struct {
	KeysetID string `json:"keysetId"`
}

func (j *Renew) run(s *step) (Result, error) {
	if s.task.Entry != "" {
		return resultOf(s.drive(s.task.Entry, Advance))
	}
	link := "renew " + j.KeysetID
	if earlier := s.books.Linked(link); earlier != nil && earlier.Stage == books.Due {
		return resultOf(s.drive(earlier.ID, Advance))
	}
	p, err := s.planner()
	if err != nil || s.renewable(p, j.KeysetID) == nil {
		return Result{}, err
	}
	return s.begin(books.Renew, []string{link}, func(e *books.Entry) { e.KeysetID = j.KeysetID })
}

// lifeOf is the time until a keyset's final expiry.
func (s *step) lifeOf(k keyset.Keyset) int64 {
	if k.FinalExpiry == 0 {
		return math.MaxInt64
	}
	return s.onDevice(k.FinalExpiry) - s.now
}

// hasSuccessor reports whether ecash should move from k to the active keyset. A retired keyset is
// left however far off its expiry is, since the wallet may not be opened again before then.
func (s *step) hasSuccessor(k keyset.Keyset) bool {
	terms := s.books.Terms()
	active, err := terms.Keysets.Find(terms.Active)
	return err == nil && s.lifeOf(active) > max(s.lifeOf(k), 0) && (!k.Active || s.lifeOf(k) < expiryHorizon)
}

// renewable picks the next proofs to move out of a keyset, largest first, or nil if none is worth it.
// It picks expired ones too, since Nutshell only publishes the date.
func (s *step) renewable(p wallet.Bounded, id string) []wallet.Pile {
	k, err := p.Terms.Keysets.Find(id)
	if err != nil || !s.hasSuccessor(k) {
		return nil
	}
	piles := slices.DeleteFunc(s.books.Piles(), func(pile wallet.Pile) bool { return pile.ID != id })
	slices.Reverse(piles)
	// Smaller keys in the active keyset can make the outputs the tighter bound.
	for count := p.MaxInputs; count > 0; count /= 2 {
		if picks := firstOf(piles, count); mergeOf(p, picks) != nil {
			return picks
		}
	}
	return nil
}

func planRenewal(s *step, e *books.Entry) error {
	for {
		p, err := s.planner()
		if err != nil {
			return err
		}
		picks := s.renewable(p, e.KeysetID)
		if picks == nil {
			s.finish(e, books.Done)
			s.move(e)
			return nil
		}
		coins := s.books.Peek(picks)
		if sound, err := s.weed(coins); err != nil {
			return err
		} else if !sound {
			continue
		}
		p.Piles = without(p.Piles, picks)
		r, err := s.newRequest(e, p, swapReach, func(p wallet.Bounded) (wallet.Plan, error) { return p.Swap(proofsOf(coins), nil) })
		if err == nil {
			s.journal(e, r, coins)
		}
		return err
	}
}

func renewed(_ *step, e *books.Entry, ran success) error {
	e.Amount += books.Total(ran.Keep)
	return nil
}
