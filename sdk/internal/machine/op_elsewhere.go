package machine

import (
	"nutveil/sdk/internal/books"
	"nutveil/sdk/mint"
	"nutveil/sdk/wallet"
)

// park sets aside proofs that the mint calls pending, since another wallet with this seed is paying with them.
func (s *step) park(coins []wallet.Coin) {
	if len(coins) > 0 {
		e := s.newEntry(s.newID(), books.Restore, books.Elsewhere)
		e.Reserved, e.Amount = coins, books.Total(coins)
		s.save(e)
	}
}

// lookElsewhere returns parked proofs to the balance if that payment has failed, and otherwise looks for its change.
func lookElsewhere(s *step, e *books.Entry) error {
	states, err := s.states(proofsOf(e.Reserved))
	if err != nil || allAre(states, mint.InUse) {
		return err
	}
	by := s.byState(e.Reserved)
	if len(by[mint.Spent]) > 0 && s.Info.Features.Restore {
		// The change can be at any counter of any keyset that was active after the inputs were made.
		if _, err := s.run("find change", Job{CatchUp: &CatchUp{Whole: true}}); err != nil {
			return err
		}
	}
	s.books.Add(by[mint.Unspent])
	e.Reserved, e.Amount = by[mint.InUse], e.Amount-books.Total(by[mint.Spent])
	if len(e.Reserved) == 0 {
		s.finish(e, books.Done)
	}
	s.move(e)
	return nil
}
