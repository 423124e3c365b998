// Package keyset reads a mint's keysets (NUT-01, NUT-02), checks their ids and prices input fees.
//
// Read the list with ParseList, pick the keyset for new outputs with List.Active, and pass its
// keys through ParseKeys before trusting them.
package keyset

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
)

const (
	// MaxKeysets is the longest list that is read.
	MaxKeysets = 1000
	// MaxFeePPK is the highest input fee, in thousandths of a unit. It keeps fee sums far from overflow.
	MaxFeePPK = 1 << 40
)

// Keyset is what a mint lists about one keyset.
type Keyset struct {
	ID          string `json:"id"`
	Unit        string `json:"unit"`
	Active      bool   `json:"active"`
	FeePPK      uint64 `json:"input_fee_ppk"`
	FinalExpiry int64  `json:"final_expiry"`
}

// List is all of a mint's keysets, of every unit.
type List []Keyset

// ParseList reads the reply to GET /v1/keysets. It leaves out keysets of unknown versions.
func ParseList(reply string) (List, error) {
	const what = "list of keysets"
	var parsed struct{ Keysets List }
	if err := wire.Reply(what, reply, &parsed); err != nil {
		return nil, err
	}
	if parsed.Keysets == nil {
		return nil, wire.BadReply(what, `has no "keysets"`)
	}
	if len(parsed.Keysets) > MaxKeysets {
		return nil, fault.New(fault.LimitExceeded, "The mint lists more than "+strconv.Itoa(MaxKeysets)+" keysets.")
	}
	list, seen := List{}, map[string]bool{}
	for _, k := range parsed.Keysets {
		if VersionOf(k.ID) == Unknown {
			continue
		}
		if seen[k.ID] {
			return nil, wire.BadReply(what, "has keyset "+k.ID+" twice")
		}
		if k.FeePPK > MaxFeePPK {
			return nil, wire.BadReply(what, "has a fee above 2^40 for keyset "+k.ID)
		}
		seen[k.ID] = true
		k.Unit = strings.ToLower(k.Unit)
		list = append(list, k)
	}
	return list, nil
}

// Active returns the keyset for new outputs at Unix time now: the cheapest, then the newest version.
func (l List) Active(unit string, now int64) (Keyset, error) {
	usable := slices.DeleteFunc(slices.Clone(l), func(k Keyset) bool {
		return k.Unit != unit || !k.Active || k.FinalExpiry != 0 && k.FinalExpiry <= now
	})
	if len(usable) == 0 {
		return Keyset{}, fault.New(fault.Unsupported, "The mint has no active keyset for the unit "+strconv.Quote(unit)+". Choose another unit or mint.")
	}
	return slices.MinFunc(usable, func(a, b Keyset) int {
		return cmp.Or(cmp.Compare(a.FeePPK, b.FeePPK), cmp.Compare(VersionOf(b.ID), VersionOf(a.ID)))
	}), nil
}

// Find returns the keyset with the given full or short id.
func (l List) Find(id string) (Keyset, error) {
	var found []Keyset
	for _, k := range l {
		if k.ID == id {
			return k, nil
		}
		if len(id) >= shortLength && VersionOf(k.ID) == V01 && strings.HasPrefix(k.ID, id) {
			found = append(found, k)
		}
	}
	switch len(found) {
	case 0:
		return Keyset{}, fault.New(fault.UnknownKeyset, "The mint does not list the keyset "+strconv.Quote(wire.Clip(id, 66))+".")
	case 1:
		return found[0], nil
	}
	return Keyset{}, fault.New(fault.InvalidToken, "The short keyset id "+id+" is ambiguous: it fits several of the mint's keysets. Ask for a token with full ids.")
}

// Fee turns the summed fees of a transaction's inputs into whole units, rounding up once.
func Fee(totalPPK uint64) amount.Amount { return amount.Amount((totalPPK + 999) / 1000) }
