package machine

import (
	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/keyset"
	"nutveil/sdk/wallet"
)

const (
	searchBatch = 300
	// maxBlanks is the most counters that a payment under way elsewhere holds for its change.
	maxBlanks = 64
)

// Search goes through keysets' counters for outputs that the mint has signed (NUT-09, NUT-13).
type Search struct {
	// Gap is how many unsigned counters in a row end a keyset.
	Gap     uint64   `json:"gap"`
	Cursors []Cursor `json:"cursors"`
	// At is the cursor that is being worked on.
	At    int   `json:"at"`
	Found Found `json:"found"`
}

// Cursor is a place in one keyset.
type Cursor struct {
	KeysetID string `json:"keysetId"`
	// Next is the next counter to ask about, and Used one more than the highest found signed.
	Next uint64 `json:"next"`
	Used uint64 `json:"used"`
	// HandedOut is the wallet's own counter, up to which the search goes in any case.
	HandedOut uint64 `json:"handedOut"`
	// Searched is how far an earlier search came. Of that stretch, only what is near Used can have changed.
	Searched uint64 `json:"searched,omitempty"`
}

// Found is what a search has added to the balance, and what it could not search.
type Found struct {
	Available amount.Amount `json:"available"`
	Pending   amount.Amount `json:"pending"`
	Expired   amount.Amount `json:"expired"`
	Skipped   []Skipped     `json:"skipped,omitempty"`
}

// Skipped is a keyset that a search left, and why.
type Skipped struct {
	KeysetID string        `json:"keysetId"`
	Error    books.Failure `json:"error"`
}

func (search *Search) end(c Cursor) uint64 { return max(c.Used+search.Gap, c.HandedOut) }

func (search *Search) nextRun(c Cursor) Run {
	return Run{c.KeysetID, c.Next, int(min(searchBatch, search.end(c)-min(c.Next, search.end(c))))}
}

// proceed searches to the end. stored is called within the commit of each batch, with the number of its signatures.
func (search *Search) proceed(s *step, stored func(c Cursor, signatures int)) error {
	for ; search.At < len(search.Cursors); search.At++ {
		c := &search.Cursors[search.At]
		for c.Next < search.end(*c) {
			signatures, err := search.batch(s, c)
			if err != nil && search.skips(s, *c, err) {
				s.books.Revert()
				search.Found.Skipped = append(search.Found.Skipped, Skipped{c.KeysetID, *failureOf(err)})
				c.Next = search.end(*c)
			} else if err != nil {
				return err
			}
			stored(*c, signatures)
			s.books.Keep()
			s.task.Notes = notes{}
		}
	}
	return nil
}

// skips: one bad retired keyset must not keep the ecash of the others from its owner.
func (search *Search) skips(s *step, c Cursor, err error) bool {
	isItsFault := isFinalRefusal(err) || hasCode(err, fault.InvalidKeyset, fault.KeysetCollision, fault.InvalidDLEQ, fault.InvalidPoint, fault.InvalidReply, fault.UnknownKeyset)
	return isItsFault && c.KeysetID != s.books.Terms().Active
}

func (search *Search) batch(s *step, c *Cursor) (signatures int, err error) {
	if err := s.checkOwner(c.KeysetID); err != nil {
		return 0, err
	}
	s.books.RequireOutputs(c.KeysetID)
	run, after := search.nextRun(*c), *c
	outputs, err := s.deriver.blanks(run)
	if err != nil {
		return 0, err
	}
	after.Next += uint64(run.Count)
	search.lookAhead(s, after)
	found, err := s.signatures(outputs)
	if err != nil {
		return 0, err
	}
	if len(found) > 0 {
		after.Used = max(after.Used, run.Counter+uint64(found[len(found)-1].Position)+1)
		search.lookAhead(s, after)
		if err := search.takeIn(s, after, outputs, found); err != nil {
			return 0, err
		}
	}
	if after.Next >= after.Used+otherGap {
		after.Next = max(after.Next, after.Searched)
	}
	*c = after
	return len(found), nil
}

// lookAhead has the next batch derived while the mint works on this one.
func (search *Search) lookAhead(s *step, after Cursor) {
	if s.out.Ahead = nil; after.Next < search.end(after) {
		run := search.nextRun(after)
		s.out.Ahead = &run
	}
}

// cursors starts each of keysets where from says.
func (s *step) cursors(keysets keyset.List, from func(id string, c *books.Counter) Cursor) []Cursor {
	ids := make([]string, len(keysets))
	for i, k := range keysets {
		ids[i] = k.ID
	}
	s.books.RequireCounters(ids)
	cursors := make([]Cursor, len(ids))
	for i, id := range ids {
		c := s.books.Counter(id)
		cursors[i] = from(id, c)
		cursors[i].KeysetID, cursors[i].HandedOut = id, c.Next
	}
	return cursors
}

// verifyPurse drops what has been spent elsewhere, from a purse that a search has covered only in part.
func (s *step) verifyPurse() error {
	terms := s.books.Terms()
	var piles []wallet.Pile
	for _, pile := range s.books.Piles() {
		if _, err := terms.Keysets.Find(pile.ID); err == nil {
			piles = append(piles, pile)
		}
	}
	_, err := s.verify(s.books.Peek(piles))
	return err
}
