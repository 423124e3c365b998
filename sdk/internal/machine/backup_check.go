package machine

import (
	"slices"

	"nutveil/sdk/internal/books"
	"nutveil/sdk/mint"
	"nutveil/sdk/wallet"
)

// TakeBack adds those of a backup's own proofs that are new and unspent, and gives what it has Imported.
type TakeBack struct {
	Coins []wallet.Coin `json:"coins"`
}

func (j *TakeBack) run(s *step) (Result, error) {
	terms, err := s.terms()
	if err == nil && slices.ContainsFunc(j.Coins, func(coin wallet.Coin) bool { return !s.isUsable(terms, coin.ID) }) {
		terms, err = s.presentTerms()
	}
	if err != nil {
		return Result{}, err
	}
	// As in a search, a proof that the wallet knows before or after the question may be spent in between.
	n, known := &s.task.Notes, s.known(j.Coins)
	if n.Known == nil {
		n.Known = known
	}
	fresh := slices.DeleteFunc(slices.Clone(j.Coins), func(coin wallet.Coin) bool { return known[coin.Ref] || n.Known[coin.Ref] })
	for ref := range known {
		n.Known[ref] = true
	}
	if _, err := s.states(proofsOf(fresh)); err != nil {
		return Result{}, err
	}
	by, imported := s.byState(fresh), &Imported{}
	s.books.Add(by[mint.Unspent])
	s.park(by[mint.InUse])
	s.books.Keep()
	imported.Spent, imported.Pending = books.Total(by[mint.Spent]), books.Total(by[mint.InUse])
	for _, coin := range by[mint.Unspent] {
		if s.isUsable(terms, coin.ID) {
			imported.Available += coin.Amount
		} else {
			imported.Expired += coin.Amount
		}
	}
	return Result{Imported: imported}, nil
}

// Reconcile searches for what has been signed since a backup was made, and takes the backup's unfinished
// operations on. It gives what the search has Imported.
type Reconcile struct {
	// Counters are the backup's. Those here may have been raised by an import that has not finished.
	Counters map[string]books.Counter `json:"counters,omitempty"`
	Whole    bool                     `json:"whole,omitempty"`
	Imported *Imported                `json:"imported,omitempty"`
	// Signed is how many outputs were known to be signed before the search.
	Signed *uint64 `json:"signed,omitempty"`
	// IDs are the operations, of which the first Visited have been looked at.
	IDs     []string `json:"ids,omitempty"`
	Visited int      `json:"visited,omitempty"`
}

func (j *Reconcile) run(s *step) (Result, error) {
	if j.Imported == nil {
		found, err := j.search(s)
		if err != nil {
			return Result{}, err
		}
		j.Imported = &Imported{Available: found.Available, Pending: found.Pending, Expired: found.Expired}
		if len(found.Skipped) > 0 {
			j.Imported.Error = &found.Skipped[0].Error
		}
		for _, e := range s.books.Entries(s.books.OpenIDs()) {
			// Sent tokens are left to the schedule: asking about them now would tie them to this wallet.
			if e.Imported > 0 && e.Stage != books.Handed && e.Stage != books.Lapsed {
				j.IDs = append(j.IDs, e.ID)
			}
		}
		s.task.Origin = bySweep
	}
	for ; j.Visited < len(j.IDs); j.Visited++ {
		// Whatever holds an operation up is stored in its entry.
		_, _ = s.run("visit", Job{Visit: &Visit{ID: j.IDs[j.Visited], Intent: Advance}})
	}
	for _, id := range j.IDs {
		j.Imported.Pending += s.books.Purse().Open[id]
	}
	return Result{Imported: j.Imported}, nil
}

// search also drops what has been spent elsewhere, such as the proofs of an older backup.
func (j *Reconcile) search(s *step) (*Found, error) {
	if !s.Info.Features.Restore {
		return &Found{}, s.verifyPurse()
	}
	from := map[string]uint64{}
	for id, c := range j.Counters {
		from[id] = c.Unsearched()
	}
	if j.Signed == nil {
		j.Signed = new(s.signedSoFar())
	}
	searched, err := s.run("catch up", Job{CatchUp: &CatchUp{Whole: j.Whole, From: from}})
	// As after a restore, the signatures that are new here outnumber the quote keys that were used for them.
	if since := s.signedSoFar() - min(s.signedSoFar(), *j.Signed); since > 0 {
		s.books.ChangeCounter(books.QuoteKeys).Next += since
		s.books.Keep()
	}
	return searched.Found, err
}

func (s *step) signedSoFar() (count uint64) {
	if terms := s.books.Terms(); terms != nil {
		for _, c := range s.cursors(s.ofUnit(terms.Keysets), func(_ string, c *books.Counter) Cursor { return Cursor{Used: c.Signed} }) {
			count += c.Used
		}
	}
	return count
}

// stillOwn returns those of the proofs that an imported request has brought which may join the balance.
// They can be old, and then spent, or found by a search and put to use.
func (s *step) stillOwn(e *books.Entry, coins []wallet.Coin) ([]wallet.Coin, error) {
	if _, err := s.states(proofsOf(coins)); err != nil {
		return nil, err
	}
	busy := s.inOperations(coins, func(other *books.Entry) bool { return other.ID != e.ID })
	return s.keepUnspent(slices.DeleteFunc(slices.Clone(coins), func(coin wallet.Coin) bool { return busy[coin.Ref] })), nil
}
