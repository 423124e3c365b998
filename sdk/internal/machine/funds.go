package machine

import (
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/mint"
	"nutveil/sdk/wallet"
)

// fund calls spend with the proofs that meet a demand, or journals a merge that brings them nearer.
func (s *step) fund(e *books.Entry, d demand, spend func(wallet.Bounded, wallet.Selection, []wallet.Coin) error) error {
	for {
		p, err := s.planner()
		if err != nil {
			return err
		}
		f, err := foresee(p, d)
		if hasCode(err, fault.InsufficientFunds) {
			if hopeful, failure := s.seekFunds(e, p); failure != nil {
				return failure
			} else if hopeful {
				continue
			}
		}
		if err != nil {
			return err
		}
		if e.MaxFee != nil && e.Fee+f.feeFor(e.Kind) > *e.MaxFee {
			return errFeeRisen
		}
		picks := f.Take
		if f.firstMerge != nil {
			picks = f.firstMerge
		}
		coins := s.books.Peek(picks)
		switch sound, err := s.weed(coins); {
		case err != nil:
			return err
		case !sound:
		case f.firstMerge != nil:
			return s.merge(e, p, picks, coins)
		default:
			return spend(p, f.Selection, coins)
		}
	}
}

func (s *step) merge(e *books.Entry, p wallet.Bounded, picks []wallet.Pile, coins []wallet.Coin) error {
	r, err := s.newRequest(e, p, swapReach, func(p wallet.Bounded) (wallet.Plan, error) {
		return p.Swap(proofsOf(coins), mergeOf(p, picks))
	})
	if err != nil {
		return err
	}
	r.Hand = nil
	s.journal(e, r, coins)
	return nil
}

// seekFunds looks for ecash that the purse does not show yet. hopeful: it is worth selecting again.
func (s *step) seekFunds(e *books.Entry, p wallet.Bounded) (hopeful bool, err error) {
	// It may be the change of a swap that is under way, or that a crash cut short.
	_ = s.awaitRequests(e, func(other *books.Entry) bool { return len(other.Reserved) > 0 })
	if s.books.Purse().Behind && s.Info.Features.Restore {
		_, err := s.run("catch up with all", Job{CatchUp: &CatchUp{}})
		return err == nil, err
	}
	// Or it has only seemed to be of no use, by an old list of keysets or a clock that is fast.
	if len(p.Piles) < len(s.books.Piles()) && !s.task.Notes.Current {
		_, err := s.presentTerms()
		return err == nil, nil
	}
	return false, nil
}

// weed asks about proofs before they are used, once some have turned out to be spent elsewhere. It
// asks about no others, which would link them all. sound: none had to go.
func (s *step) weed(coins []wallet.Coin) (sound bool, err error) {
	if s.task.Tries.Stale == 0 {
		return true, nil
	}
	return s.verify(coins)
}

// verify takes those of coins that the mint would not accept out of the purse.
func (s *step) verify(coins []wallet.Coin) (sound bool, err error) {
	states, err := s.states(proofsOf(coins))
	if err != nil || allAre(states, mint.Unspent) {
		return true, err
	}
	var gone []wallet.Coin
	for i, coin := range coins {
		if states[i] != mint.Unspent {
			gone = append(gone, coin)
		}
	}
	s.books.Remove(gone)
	s.keepUnspent(gone)
	s.books.Keep()
	return false, nil
}

// keepUnspent returns those of the wallet's own coins that the mint has just called unspent. It
// drops the spent ones, and parks the pending ones.
func (s *step) keepUnspent(coins []wallet.Coin) []wallet.Coin {
	by := s.byState(coins)
	if stale := len(by[mint.Spent]) + len(by[mint.InUse]); stale > 0 {
		s.task.Tries.Stale += stale
		s.books.ChangePurse().Behind = true
	}
	s.park(by[mint.InUse])
	return by[mint.Unspent]
}

func (s *step) byState(coins []wallet.Coin) map[mint.ProofState][]wallet.Coin {
	by := map[mint.ProofState][]wallet.Coin{}
	for _, coin := range coins {
		state := s.task.Notes.States[coin.Ref]
		by[state] = append(by[state], coin)
	}
	return by
}
