package wallet

import (
	"encoding/hex"
	"slices"
	"strings"

	"nutveil/sdk/amount"
	"nutveil/sdk/ecash"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/keys"
	"nutveil/sdk/keyset"
	"nutveil/sdk/mint"
)

// RestoreBody returns the request for POST /v1/restore (NUT-09).
func RestoreBody(outputs []ecash.Output) string { return body(mint.Quote{}, nil, outputs, "") }

// Probe derives count blank outputs from counter on, to ask which of them the mint has signed.
func Probe(keyring *keys.Keyring, keysetID string, counter uint64, count int) ([]ecash.Output, error) {
	if count < 1 || count > MaxProofs {
		return nil, errTooManyProofs
	}
	return ecash.Blind(keysetID, make([]amount.Amount, count), keyring, counter)
}

// Recover opens the signatures in the reply to a Probe. used is how many of its counters are taken:
// one more than the position of the last signed output.
func Recover(outputs []ecash.Output, reply string, public keyset.Keys) (recovered []Coin, used int, err error) {
	found, err := ParseRestored(outputs, reply)
	if err != nil || len(found) == 0 {
		return []Coin{}, 0, err
	}
	// Signatures may be older than the mint's support for DLEQ proofs; those present are verified.
	proofs, err := open(outputs, found, public, false)
	return coins(proofs), found[len(found)-1].Position + 1, err
}

// Restored is the signature that a mint holds for the output at Position.
type Restored struct {
	Position  int             `json:"position"`
	Signature ecash.Signature `json:"signature"`
}

// ParseRestored pairs the signatures in a restore reply with outputs by B_, in the order of outputs.
func ParseRestored(outputs []ecash.Output, reply string) ([]Restored, error) {
	const what = "restore reply"
	var parsed struct {
		Outputs []struct {
			Blinded string `json:"B_"`
		}
		Signatures, Promises []ecash.Signature
	}
	if err := wire.Reply(what, reply, &parsed); err != nil {
		return nil, err
	}
	if len(parsed.Signatures) == 0 {
		parsed.Signatures = parsed.Promises // the earlier name
	}
	if parsed.Outputs == nil || len(parsed.Outputs) != len(parsed.Signatures) {
		return nil, wire.BadReply(what, "does not have one signature for each of its outputs")
	}
	positions := make(map[string]int, len(outputs))
	for i, o := range outputs {
		positions[o.Blinded] = i
	}
	var found []Restored
	for i, echoed := range parsed.Outputs {
		blinded := strings.ToLower(echoed.Blinded)
		position, asked := positions[blinded]
		if !asked {
			return nil, wire.BadReply(what, "has an output twice, or one that was not asked for")
		}
		delete(positions, blinded)
		found = append(found, Restored{position, parsed.Signatures[i]})
	}
	slices.SortFunc(found, func(a, b Restored) int { return a.Position - b.Position })
	return found, nil
}

func open(asked []ecash.Output, found []Restored, public keyset.Keys, requireDLEQ bool) ([]ecash.Proof, error) {
	outputs, signatures := make([]ecash.Output, len(found)), make([]ecash.Signature, len(found))
	for i, r := range found {
		outputs[i], signatures[i] = asked[r.Position], r.Signature
	}
	return ecash.Unblind(outputs, signatures, public, requireDLEQ)
}

// FindQuoteKey searches count quote keys from counter on for public, and returns its counter.
func FindQuoteKey(keyring *keys.Keyring, public string, counter uint64, count int) (uint64, bool, error) {
	if count < 1 || count > MaxProofs {
		return 0, false, errTooManyProofs
	}
	pairs, err := keyring.QuoteKeys(counter, count)
	i := slices.IndexFunc(pairs, func(pair keys.KeyPair) bool { return hex.EncodeToString(pair.Public[:]) == public })
	return counter + uint64(max(i, 0)), i >= 0, err
}
