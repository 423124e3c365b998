package machine

import (
	"maps"
	"slices"

	"nutveil/sdk/fault"
	"nutveil/sdk/keyset"
	"nutveil/sdk/quirks"
	"nutveil/sdk/wallet"
)

// LoadKeysets stores the mint's keysets, and the keys of the active one.
type LoadKeysets struct{}

func (*LoadKeysets) run(s *step) (Result, error) {
	_, err := s.presentTerms()
	return Result{}, err
}

// terms returns the stored terms, so that a send can be made offline.
func (s *step) terms() (*wallet.Terms, error) {
	if terms := s.books.Terms(); terms != nil {
		return terms, nil
	}
	return s.presentTerms()
}

// presentTerms asks the mint for them.
func (s *step) presentTerms() (*wallet.Terms, error) {
	n := &s.task.Notes
	if n.Current {
		return s.books.Terms(), nil
	}
	if n.Keysets == nil {
		reply, err := s.get("/v1/keysets")
		if err != nil {
			return nil, err
		}
		if n.Keysets, err = keyset.ParseList(reply); err != nil {
			return nil, err
		}
		for i, k := range n.Keysets {
			n.Keysets[i].FinalExpiry = min(max(k.FinalExpiry, 0), latestTime)
		}
	}
	terms, err := s.termsOf(n.Keysets)
	if err != nil {
		return nil, err
	}
	if old := s.books.Terms(); old == nil || old.Active != terms.Active || !slices.Equal(old.Keysets, terms.Keysets) || !maps.Equal(old.Keys, terms.Keys) {
		s.books.PutTerms(terms)
		s.books.Keep()
	}
	n.Keysets, n.Current = nil, true
	return s.books.Terms(), nil
}

func (s *step) termsOf(list keyset.List) (wallet.Terms, error) {
	terms := wallet.Terms{Unit: s.Unit, Keysets: list, Keys: keyset.Keys{}}
	ofUnit := s.ofUnit(list)
	if slices.ContainsFunc(ofUnit, func(k keyset.Keyset) bool { return k.FinalExpiry != 0 }) {
		s.readClock()
	}
	// Of several active keysets, one that is not about to expire is worth a higher fee.
	active, err := list.Active(s.Unit, s.mintNow()+expiryHorizon/second)
	if err != nil {
		active, err = list.Active(s.Unit, s.mintNow())
	}
	outlivesExpiry := err != nil && quirks.IgnoresFinalExpiry(s.Info.Version)
	if outlivesExpiry {
		active, err = list.Active(s.Unit, 0)
	}
	if hasCode(err, fault.Unsupported) && len(ofUnit) > 0 {
		// Ecash of a unit that the mint has retired can still be sent as it is, and melted.
		return terms, nil
	}
	if err != nil {
		return terms, err
	}
	terms.Active = active.ID
	if terms.Keys, err = s.keys(active); outlivesExpiry {
		// The mint has no other keyset, and goes on with this one.
		terms.Keysets = slices.Clone(list)
		terms.Keysets[slices.Index(list, active)].FinalExpiry = 0
	}
	return terms, err
}

func (s *step) ofUnit(list keyset.List) keyset.List {
	return slices.DeleteFunc(slices.Clone(list), func(k keyset.Keyset) bool { return k.Unit != s.Unit })
}

// keys returns a keyset's verified keys, and claims its id for this mint.
func (s *step) keys(k keyset.Keyset) (keyset.Keys, error) {
	if known := s.books.Keys(k.ID); known != nil {
		return known, nil
	}
	if err := s.checkOwner(k.ID); err != nil {
		return nil, err
	}
	reply, err := s.get(keyset.Path(k.ID))
	if err != nil {
		return nil, err
	}
	public, err := keyset.ParseKeys(reply, k)
	if err != nil {
		return nil, err
	}
	s.books.PutKeys(k.ID, s.home(), public)
	s.books.Keep()
	return public, nil
}

// home is the URL that the mint's records are kept under.
func (s *step) home() string { return append(slices.Clone(s.Former), s.Mint)[0] }

// checkOwner must pass before anything is derived for a keyset.
func (s *step) checkOwner(id string) error { return keyset.CheckOwner(id, s.home(), s.books.Owners()) }

// isUsable reports whether the mint would take ecash of the keyset now. js/src/wallet/ledger.ts
// sorts the balance by the same rule.
func (s *step) isUsable(terms *wallet.Terms, id string) bool {
	k, err := terms.Keysets.Find(id)
	return err == nil && !s.isPast(k.FinalExpiry)
}
