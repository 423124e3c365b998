package machine

import (
	"slices"

	"nutveil/sdk/amount"
	"nutveil/sdk/ecash"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/mint"
	"nutveil/sdk/wallet"
)

// takeIn adds what is new and unspent. Only that is unblinded, which is little of an old wallet's past.
func (search *Search) takeIn(s *step, c Cursor, outputs []ecash.Output, found []wallet.Restored) error {
	coins := make([]wallet.Coin, len(found))
	for i, r := range found {
		secret := outputs[r.Position].Secret
		coins[i] = wallet.Coin{Proof: ecash.Proof{Amount: r.Signature.Amount, ID: c.KeysetID, Secret: secret}, Ref: wallet.Ref(secret)}
	}
	// A proof that the wallet knows before or after the question below may be spent in between,
	// so the answer must not bring it back.
	n, known := &s.task.Notes, s.known(coins)
	if n.Known == nil {
		n.Known = known
	}
	// Asking about a sent token would tie it to this wallet.
	sent := s.inOperations(coins, func(e *books.Entry) bool { return e.Stage == books.Handed })
	asked := slices.DeleteFunc(slices.Clone(coins), func(coin wallet.Coin) bool { return sent[coin.Ref] && !s.books.Has(coin) })
	if _, err := s.states(proofsOf(asked)); err != nil {
		return err
	}
	var gone []wallet.Coin
	var fresh []wallet.Restored
	for i, coin := range coins {
		switch {
		case !known[coin.Ref] && !n.Known[coin.Ref] && n.States[coin.Ref] != mint.Spent:
			fresh = append(fresh, found[i])
		case n.States[coin.Ref] != mint.Unspent && s.books.Has(coin):
			gone = append(gone, coin)
		}
	}
	parked := s.books.Stored(s.byState(gone)[mint.InUse])
	opened, err := s.open(c.KeysetID, outputs, fresh)
	if err != nil {
		return err
	}
	by := s.byState(opened)
	parked = append(parked, by[mint.InUse]...)
	s.books.Remove(gone)
	s.books.Add(by[mint.Unspent])
	if err := search.record(s, c, by[mint.Unspent], parked); err != nil {
		return err
	}
	s.books.ChangeCounter(c.KeysetID).RaiseSigned(c.Used)
	return nil
}

func (s *step) open(keysetID string, asked []ecash.Output, found []wallet.Restored) ([]wallet.Coin, error) {
	if len(found) == 0 {
		return nil, nil
	}
	public, err := s.keysOf([]ecash.Proof{{ID: keysetID}})
	if err != nil {
		return nil, err
	}
	outputs, signatures := make([]ecash.Output, len(found)), make([]ecash.Signature, len(found))
	for i, r := range found {
		outputs[i], signatures[i] = asked[r.Position], r.Signature
	}
	// Signatures may be older than the mint's support for DLEQ proofs; those present are verified.
	proofs, err := ecash.Unblind(outputs, signatures, public[keysetID], false)
	return coinsOf(proofs), err
}

// record enters a batch in the history and in the totals.
func (search *Search) record(s *step, c Cursor, added, parked []wallet.Coin) error {
	value, err := ecash.Total(proofsOf(added))
	if err != nil {
		return err
	}
	pending, err := ecash.Total(proofsOf(parked))
	if err != nil {
		return err
	}
	if value > 0 {
		e := s.newEntry(s.newID(), books.Restore, "")
		e.Status, e.Amount = books.Done, value
		s.save(e)
	}
	total := &search.Found.Available
	if !s.isUsable(s.books.Terms(), c.KeysetID) {
		total = &search.Found.Expired
	}
	if *total, err = amount.Sum(*total, value); err != nil || pending == 0 {
		return err
	}
	s.park(parked)
	counter := s.books.ChangeCounter(c.KeysetID)
	counter.Next = max(counter.Next, c.Used+maxBlanks)
	search.Found.Pending, err = amount.Sum(search.Found.Pending, pending)
	return err
}

// known lists those of coins that are in the balance, or that an unfinished operation will account for.
func (s *step) known(coins []wallet.Coin) map[string]bool {
	s.books.Expect(coins)
	known := s.inOperations(coins, func(*books.Entry) bool { return true })
	for _, coin := range coins {
		if s.books.Has(coin) {
			known[coin.Ref] = true
		}
	}
	return known
}

// inOperations lists those of coins that are inputs or outputs of an unfinished operation that counts.
func (s *step) inOperations(coins []wallet.Coin, counts func(*books.Entry) bool) map[string]bool {
	secrets := map[string]bool{}
	for _, e := range s.books.Entries(s.books.OpenIDs()) {
		if !counts(e) {
			continue
		}
		for _, p := range append(proofsOf(e.Reserved), e.Held...) {
			secrets[p.Secret] = true
		}
		for _, r := range []*books.Request{e.Request, e.Void} {
			// The counters of an imported request may have gone to another since.
			for i := 0; r != nil && !r.Imported && i < len(r.Outputs); i++ {
				secrets[r.Outputs[i].Secret] = true
			}
		}
	}
	refs := map[string]bool{}
	for _, coin := range coins {
		if secrets[coin.Secret] {
			refs[coin.Ref] = true
		}
	}
	return refs
}
