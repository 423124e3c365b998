package wallet

import (
	"slices"
	"strconv"
	"strings"

	"nutveil/sdk/amount"
	"nutveil/sdk/codec"
	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/keyset"
	"nutveil/sdk/token"
)

// Incoming is a token that this wallet can redeem.
type Incoming struct {
	// Proofs have full keyset ids.
	Proofs []ecash.Proof `json:"proofs"`
	Amount amount.Amount `json:"amount"`
	// Fingerprint is the same for every way of writing the token.
	Fingerprint string `json:"fingerprint"`
}

// Accept checks a token of this wallet's mint, short of its signatures, which ecash.Verify checks.
// It refuses one that is locked.
func Accept(t token.Token, terms Terms) (Incoming, error) {
	return terms.admit(t, func(p ecash.Proof) error {
		if kind := spendingCondition(p.Secret); kind != "" {
			return fault.New(fault.TokenLocked, "The token is locked by the spending condition "+strconv.Quote(wire.Clip(kind, 20))+". Redeem it in the wallet that holds its key.")
		}
		return nil
	})
}

// Admit is Accept for a caller that opens locks.
func (terms Terms) Admit(t token.Token) (Incoming, error) {
	return terms.admit(t, func(ecash.Proof) error { return nil })
}

func (terms Terms) admit(t token.Token, check func(ecash.Proof) error) (Incoming, error) {
	wrongUnit := func(unit string) error {
		return fault.New(fault.WrongUnit, "The token is in "+strconv.Quote(wire.Clip(unit, 40))+", but this wallet holds "+terms.Unit+". Open a wallet in that unit.")
	}
	if t.Unit != "" && !strings.EqualFold(t.Unit, terms.Unit) {
		return Incoming{}, wrongUnit(t.Unit)
	}
	if len(t.Proofs) > MaxProofs {
		return Incoming{}, errTooManyProofs
	}
	proofs, seen := slices.Clone(t.Proofs), map[string]bool{}
	var contents []string
	for i, p := range proofs {
		if err := check(p); err != nil {
			return Incoming{}, err
		}
		k, err := terms.Keysets.Find(p.ID)
		if err != nil {
			return Incoming{}, err
		}
		if k.Unit != terms.Unit {
			return Incoming{}, wrongUnit(k.Unit)
		}
		if seen[p.Secret] {
			return Incoming{}, fault.New(fault.InvalidToken, "The token holds one proof twice, so it is worth less than it seems. Ask for another.")
		}
		proofs[i].ID, seen[p.Secret] = k.ID, true
		contents = append(contents, Ref(p.Secret)+p.C+k.ID+p.Amount.String())
	}
	slices.Sort(contents)
	if _, _, err := (Planner{Terms: terms}).net(proofs); err != nil {
		return Incoming{}, err
	}
	total, err := ecash.Total(proofs)
	return Incoming{proofs, total, Ref(strings.Join(contents, ","))}, err
}

// spendingCondition returns the kind of a NUT-10 secret, or "" for a plain one.
func spendingCondition(secret string) (kind string) {
	if !strings.HasPrefix(strings.TrimSpace(secret), "[") {
		return ""
	}
	var parts []codec.Raw
	if _, err := wire.ObjectLength([]byte(secret)); err == nil && codec.Unmarshal([]byte(secret), &parts) == nil && len(parts) >= 2 {
		_ = codec.Unmarshal(parts[0], &kind)
	}
	return kind
}

// Encode writes a token to hand over, with short keyset ids wherever the mint's list leaves no doubt.
func Encode(t token.Token, keysets keyset.List, withDLEQ bool) (string, error) {
	t.Proofs = slices.Clone(t.Proofs)
	for i := range t.Proofs {
		p := &t.Proofs[i]
		if k, err := keysets.Find(keyset.ShortID(p.ID)); err == nil && k.ID == p.ID {
			p.ID = keyset.ShortID(p.ID)
		}
		if !withDLEQ {
			p.DLEQ = nil
		}
	}
	return token.Encode(t)
}
