package machine

import (
	"maps"
	"slices"
	"strings"

	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/keyset"
	"nutveil/sdk/wallet"
)

// A backup is what another wallet with this seed once had, and that wallet may have gone on since. It
// comes in by Merge, TakeBack and Reconcile, each of which can be run again. None starts a payment.

// Imported is what one job has brought in from a backup.
type Imported struct {
	Available amount.Amount `json:"available"`
	Pending   amount.Amount `json:"pending"`
	// Expired was taken, but is of keysets that the mint no longer accepts.
	Expired amount.Amount `json:"expired"`
	// Spent had been spent since the backup was made. Left is not spent, or not known to be, and was not taken.
	Spent amount.Amount `json:"spent"`
	Left  amount.Amount `json:"left"`
	// Loose are the inputs of operations that were left out, for TakeBack.
	Loose []wallet.Coin `json:"loose,omitempty"`
	// Whole is for Reconcile: the backup may lack ecash at any counter.
	Whole bool `json:"whole,omitempty"`
	// Error is why some was left. Halted: more would fare no better now.
	Halted bool           `json:"halted,omitempty"`
	Error  *books.Failure `json:"error,omitempty"`
}

var errBackupUnreadable = fault.New(fault.InvalidBackup, "The backup holds a record that cannot be read.")

// Merge takes in records of a backup without asking the mint, and gives what it has Imported. Shared
// records go first, then a wallet's keys, its entries and its links, and last the shared ones that name an entry again.
type Merge struct {
	// Shared span all mints. Own are one wallet's, without the start of their keys.
	Shared books.Records `json:"shared,omitempty"`
	Own    books.Records `json:"own,omitempty"`
	// Homes gives, for the start of a mint's keys in the backup, the one that they have here.
	Homes map[string]string `json:"homes,omitempty"`
}

func (j *Merge) run(s *step) (Result, error) {
	if !s.books.MergeShared(j.Shared, j.Homes) {
		return Result{}, errBackupUnreadable
	}
	imported, links := &Imported{}, map[string]string{}
	var entries []*books.Entry
	for _, key := range slices.Sorted(maps.Keys(j.Own)) {
		raw, isRead := j.Own[key], true
		switch kind, name, _ := strings.Cut(key, "/"); kind {
		case "keys":
			var public *keyset.Keys
			if public, isRead = books.Parse[keyset.Keys](raw); isRead && s.books.Keys(name) == nil {
				if err := s.checkOwner(name); err != nil {
					return Result{}, err
				}
				s.books.PutKeys(name, s.home(), *public)
			}
		case "purse":
			var purse *books.Purse
			purse, isRead = books.Parse[books.Purse](raw)
			imported.Whole = imported.Whole || purse.Behind
		case "restore":
			imported.Whole = true
		case "entry":
			var e *books.Entry
			e, isRead = books.Parse[books.Entry](raw)
			entries, isRead = append(entries, e), isRead && e.ID == name
		case "link":
			var id *string
			id, isRead = books.Parse[string](raw)
			links[name] = *id
		}
		if !isRead {
			return Result{}, errBackupUnreadable
		}
	}
	s.mergeEntries(entries, imported)
	s.books.MergeLinks(links)
	s.books.Keep()
	return Result{Imported: imported}, nil
}

func (s *step) mergeEntries(entries []*books.Entry, imported *Imported) {
	ids := make([]string, len(entries))
	var coins []wallet.Coin
	for i, e := range entries {
		ids[i], coins = e.ID, append(coins, ownProofsOf(e)...)
	}
	s.books.RequireEntries(ids)
	s.books.Expect(coins)
	for _, e := range entries {
		// What its request has brought may lie below counters that the backup has seen signed. An earlier
		// import may have taken the entry, and failed before its search.
		imported.Whole = imported.Whole || e.Request != nil || e.Stage == books.Elsewhere
		own := s.books.Entry(e.ID)
		if own != nil && !supersedes(e, own) {
			continue
		}
		if e.Stage != "" && !s.carryOver(e) {
			imported.Loose = append(imported.Loose, e.Reserved...)
			continue
		}
		s.disown(ownProofsOf(e))
		if e.Imported, e.Revision = max(e.Revision, 1), 0; own != nil {
			e.Revision = own.Revision
		}
		if e.Status == books.Pending {
			e.Error = nil
		}
		s.save(e)
	}
}

// supersedes reports whether the backup knows better how an operation has ended. The mint's state does not
// tell who has spent a token or minted a quote, nor which of two tries has paid an invoice.
func supersedes(theirs, own *books.Entry) bool {
	isLater := theirs.Imported == 0 && own.Imported > 0 && theirs.Revision > own.Imported
	switch {
	case !isAtRest(own):
		return false
	case own.Kind == books.Melt:
		return isLater && (theirs.Stage == "" || own.Status == books.Failed)
	case theirs.Status == books.Reclaimed:
		return own.Status != books.Reclaimed
	case theirs.Status == books.Done:
		return own.Status == books.Failed || own.Status == books.Pending && !isReusable(own)
	}
	return isLater && own.Status == books.Failed && own.Stage == ""
}

// isAtRest: it has neither a request nor proofs of the wallet's own.
func isAtRest(e *books.Entry) bool {
	return slices.Contains([]books.Stage{"", books.Handed, books.Unpaid, books.Lapsed}, e.Stage)
}

// carryOver readies an unfinished operation for this database, or reports that it is left out. Then a
// search finds whatever it has brought, and the history does not claim to know how it ended.
func (s *step) carryOver(e *books.Entry) bool {
	if e.Parcel != nil {
		e.Parcel.Tries, e.Parcel.Sent = maxDeliveries, true
	}
	switch {
	case e.Stage == books.Handed:
		return true
	case e.Kind == books.Mint:
		if e.Request, e.Batch, e.Issuing, e.Receipts = nil, nil, 0, nil; e.Stage != books.Lapsed {
			e.Stage = books.Unpaid
		}
		own := s.books.Linked(mintLink(e.Quote.ID))
		return own == nil || own.ID == e.ID
	case e.Kind == books.Reclaim:
		// Without it, the token would pass for redeemed.
		if send := s.books.Entry(e.SendID); e.Request == nil || send == nil || !isAtRest(send) {
			return false
		}
	case e.Kind != books.Receive && !isPayment(e.Request) && (e.Request == nil || !e.Request.HasLocked()):
		return false
	}
	isAtWork := func(own *books.Entry) bool { return own.Stage != books.Elsewhere && own.Stage != books.Handed }
	isSent := func(own *books.Entry) bool { return own.Stage == books.Handed }
	if len(s.inOperations(slices.Concat(e.Reserved, coinsOf(e.Held)), isAtWork))+len(s.inOperations(e.Reserved, isSent)) > 0 {
		return false
	}
	if e.Kind != books.Receive && canBeCancelled(e) {
		// The user may have given it up since. If it has run, the mint's state shows that.
		e.Ending = failureOf(errCancelled)
	}
	if r := e.Request; r != nil {
		e.Stage, e.Void, r.Imported = books.Requesting, nil, true
		// The other wallet may have sent a copy since, unless the mint had taken one already.
		if r.Delivery != books.Accepted {
			r.Delivery, r.Refusal, r.Unanswered = books.Sent, nil, r.Unanswered+1
		}
	}
	return true
}

// ownProofsOf lists what an unfinished operation keeps out of the balance.
func ownProofsOf(e *books.Entry) []wallet.Coin {
	if e.Stage == books.Handed {
		return coinsOf(e.Held)
	}
	return e.Reserved
}

// disown takes proofs from where a restore has put them, since an operation now accounts for them.
func (s *step) disown(coins []wallet.Coin) {
	if len(coins) == 0 {
		return
	}
	s.books.Remove(coins)
	for _, parked := range s.books.Entries(s.books.OpenIDs()) {
		if parked.Stage != books.Elsewhere {
			continue
		}
		before := books.Total(parked.Reserved)
		parked.Reserved = slices.DeleteFunc(parked.Reserved, func(own wallet.Coin) bool {
			return slices.ContainsFunc(coins, func(coin wallet.Coin) bool { return coin.Ref == own.Ref })
		})
		if taken := before - books.Total(parked.Reserved); taken > 0 {
			if parked.Amount -= taken; len(parked.Reserved) == 0 {
				s.finish(parked, books.Done)
			}
			s.save(parked)
		}
	}
}
