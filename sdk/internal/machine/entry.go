package machine

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"nutveil/sdk/ecash"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/mint"
	"nutveil/sdk/wallet"
)

// newID makes ids that sort in the order of the history, whatever the device's clock does.
func (s *step) newID() string {
	stamp := strconv.FormatInt(max(s.now, s.books.Purse().Stamp+1), 36)
	suffix := strconv.FormatUint(1<<32|uint64(s.random.Uint32()), 16)[1:]
	return strings.Repeat("0", max(9-len(stamp), 0)) + stamp + "-" + suffix
}

func (s *step) newEntry(id string, kind books.Kind, stage books.Stage) *books.Entry {
	return &books.Entry{Summary: books.Summary{ID: id, Kind: kind, Status: books.Pending, CreatedAt: s.now}, Stage: stage}
}

// save writes an entry, and sets when it is next looked at.
func (s *step) save(e *books.Entry) {
	if e.Revision == 0 {
		stamp, _, _ := strings.Cut(e.ID, "-")
		at, _ := strconv.ParseInt(stamp, 36, 64)
		p := s.books.ChangePurse()
		p.Stamp = max(p.Stamp, at)
	}
	if e.Batch != nil && e.Stage != books.Batched && e.Request == nil {
		s.endBatch(e, false)
	}
	e.WaitingFor = awaited(e)
	s.books.Save(e)
	if e.Stage != "" {
		s.scheduleLook(e)
	}
}

// commit saves the task's own entry, and keeps all changes so far.
func (s *step) commit(e *books.Entry) {
	if s.task.Entry == "" {
		for _, link := range s.draftLinks {
			s.books.Link(link, e.ID)
		}
		if s.draftPays != nil {
			s.draftPays.PaidBy = s.books.EntryKey(e.ID)
			s.books.PutRequested(s.draftPays)
		}
		if s.draftPayment != "" {
			s.books.PutPayment(s.draftPayment, e.ID)
		}
		s.books.MarkOpened(lockedSecrets(e.Held), e)
	}
	s.save(e)
	s.books.Keep()
	s.task.Entry, s.task.Revision = e.ID, e.Revision
}

// move commits a change after which the mint's earlier answers no longer hold.
func (s *step) move(e *books.Entry) {
	if e.Status == books.Pending {
		e.Error = nil
	}
	s.commit(e)
	s.task.Notes = notes{}
	s.task.Tries.Moves++
}

func awaited(e *books.Entry) books.Awaited {
	switch {
	case e.Status != books.Pending:
		return ""
	case e.Stage == books.Handed:
		return books.ForRedemption
	case e.Error != nil && e.Error.Code == "login-required":
		return books.ForLogin
	case e.Stage == books.Unpaid:
		return books.ForPayment
	case e.Stage == books.Elsewhere, isPayment(e.Request) && e.Request.Delivery == books.Accepted && e.Quote.State != mint.Paid:
		return books.ForLightning
	}
	return books.ForMint
}

// finish ends an entry none of whose requests can run any more. Its own proofs return to the
// balance, so they must never have left, or the mint must have said that they are unspent.
func (s *step) finish(e *books.Entry, status books.Status) {
	s.release(e)
	e.Status, e.Stage, e.Error, e.Ending, e.Held, e.Request, e.Void = status, "", nil, nil, nil, nil, nil
	if status != books.Failed {
		e.Token = ""
	}
	if status == books.Done {
		e.Undelivered = false
	}
}

func (s *step) fail(e *books.Entry, err error) {
	s.finish(e, books.Failed)
	e.Error = failureOf(err)
}

func (s *step) release(e *books.Entry) {
	s.books.Add(e.Reserved)
	e.Reserved = nil
}

func proofsOf(coins []wallet.Coin) []ecash.Proof {
	proofs := make([]ecash.Proof, len(coins))
	for i, coin := range coins {
		proofs[i] = coin.Proof
	}
	return proofs
}

func coinsOf(proofs []ecash.Proof) []wallet.Coin {
	coins := make([]wallet.Coin, len(proofs))
	for i, p := range proofs {
		coins[i] = wallet.Coin{Proof: p, Ref: wallet.Ref(p.Secret)}
	}
	return coins
}

// inputsOf lists a request's own proofs, then those of its token.
func inputsOf(e *books.Entry, r *books.Request) []ecash.Proof {
	return slices.Concat(proofsOf(e.Reserved[:cmp.Or(r.Spends, len(e.Reserved))]), e.Held[:r.Takes])
}

func isPayment(r *books.Request) bool { return r != nil && r.IsMelt() }
