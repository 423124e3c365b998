package machine

import (
	"slices"

	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/keyset"
)

// otherGap is where other wallets' restores commonly stop, and so more than any run that this one leaves unsigned.
const otherGap = 300

// Restore searches every keyset of the unit, and gives what it Found. Its place is stored with each
// batch, so one that was stopped goes on from there.
type Restore struct {
	Gap    uint64  `json:"gap"`
	Search *Search `json:"search,omitempty"`
	// Resumed: it did not start at the beginning.
	Resumed  bool    `json:"resumed,omitempty"`
	Fraction float64 `json:"fraction,omitempty"`
}

// Searched is how far a restore has come.
type Searched struct {
	Found
	KeysetID string  `json:"keysetId"`
	Counter  uint64  `json:"counter"`
	Fraction float64 `json:"fraction"`
}

func (j *Restore) run(s *step) (Result, error) {
	if !s.Info.Features.Restore {
		return Result{}, fault.New(fault.Unsupported, "This mint cannot restore ecash: it lacks NUT-09.")
	}
	s.hold(s.books.RestoreKey())
	s.books.RequireCounters([]string{books.QuoteKeys})
	bookmark := s.books.Bookmark()
	if j.Search == nil {
		terms, err := s.presentTerms()
		if err != nil {
			return Result{}, err
		}
		j.Resumed = bookmark != nil
		j.Search = &Search{Gap: j.Gap, Cursors: s.cursors(s.ofUnit(terms.Keysets), func(id string, _ *books.Counter) Cursor {
			var at books.Position
			if j.Resumed {
				at = bookmark.Positions[id]
			}
			// Since the stop, another wallet may have had signed what follows, and what it had under way.
			return Cursor{Next: at.Used - min(at.Used, otherGap), Used: at.Used, Searched: at.Counter}
		})}
	}
	if err := j.Search.proceed(s, func(c Cursor, signatures int) { j.stored(s, c, signatures) }); err != nil {
		return Result{}, err
	}
	if j.Resumed {
		if err := s.verifyPurse(); err != nil {
			return Result{}, err
		}
	}
	s.books.DropBookmark()
	s.caughtUp()
	return Result{Found: &j.Search.Found}, nil
}

func (j *Restore) stored(s *step, c Cursor, signatures int) {
	bookmark := s.books.Bookmark()
	if bookmark == nil {
		bookmark = &books.Bookmark{Positions: map[string]books.Position{}}
	}
	if !slices.ContainsFunc(j.Search.Found.Skipped, func(left Skipped) bool { return left.KeysetID == c.KeysetID }) {
		bookmark.Positions[c.KeysetID] = books.Position{Counter: max(c.Next, c.Searched), Used: c.Used}
	}
	bookmark.Signatures += uint64(signatures)
	s.books.PutBookmark(bookmark)
	if signatures > 0 {
		// No route tells which quote keys were used, and using one again would link two quotes. Each
		// minted quote left a signature, so their number is past those keys.
		quoteKeys := s.books.ChangeCounter(books.QuoteKeys)
		quoteKeys.Next = max(quoteKeys.Next, bookmark.Signatures)
	}
	search := j.Search
	part := min(1, float64(c.Next)/float64(search.end(c)))
	j.Fraction = max(j.Fraction, (float64(search.At)+part)/float64(len(search.Cursors)))
	s.out.Progress = &Progress{Search: &Searched{search.Found, c.KeysetID, c.Next, j.Fraction}}
}

func (s *step) caughtUp() {
	if s.books.Purse().Behind {
		s.books.ChangePurse().Behind = false
	}
	s.books.Keep()
}

// CatchUp takes in what another wallet with this seed has had signed, and moves the counters past it.
// Without a KeysetID it gives what it Found.
type CatchUp struct {
	// KeysetID, if set, confines it to that keyset, near Counter and beyond.
	KeysetID string `json:"keysetId,omitempty"`
	Counter  uint64 `json:"counter,omitempty"`
	// Whole: from the first counter on, and not only from the last that is known.
	Whole bool `json:"whole,omitempty"`
	// From, if set, is the latest counter at which each keyset's search begins. For one that it lacks, that is the first.
	From   map[string]uint64 `json:"from,omitzero"`
	Search *Search           `json:"search,omitempty"`
}

func (j *CatchUp) run(s *step) (Result, error) {
	s.hold(s.books.RestoreKey())
	if j.Search == nil {
		keysets, err := j.keysets(s)
		if err != nil {
			return Result{}, err
		}
		j.Search = &Search{Gap: otherGap, Cursors: s.cursors(keysets, func(id string, c *books.Counter) Cursor {
			switch {
			case j.Whole:
				return Cursor{Used: c.Signed}
			case j.From != nil:
				return Cursor{Next: min(c.Unsearched(), j.From[id]), Used: c.Signed}
			case j.KeysetID != "":
				return Cursor{Next: min(c.Signed, j.Counter), Used: j.Counter}
			}
			return Cursor{Next: c.Unsearched(), Used: c.Signed}
		})}
	}
	if err := j.Search.proceed(s, func(Cursor, int) {}); err != nil || j.KeysetID != "" {
		return Result{}, err
	}
	if !j.Whole {
		if err := s.verifyPurse(); err != nil {
			return Result{}, err
		}
	}
	s.caughtUp()
	return Result{Found: &j.Search.Found}, nil
}

func (j *CatchUp) keysets(s *step) (keyset.List, error) {
	if j.KeysetID != "" {
		return slices.DeleteFunc(s.ofUnit(s.books.Terms().Keysets), func(k keyset.Keyset) bool { return k.ID != j.KeysetID }), nil
	}
	terms, err := s.presentTerms()
	if err != nil {
		return nil, err
	}
	return s.ofUnit(terms.Keysets), nil
}

// catchUpIfDue runs the search that a collision has called for.
func (s *step) catchUpIfDue() error {
	if search := s.task.Tries.CatchUp; search != nil {
		if _, err := s.run("catch up", Job{CatchUp: search}); err != nil {
			return err
		}
		s.task.Tries.CatchUp = nil
	}
	return nil
}
