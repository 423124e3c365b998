package auth

import (
	"slices"
	"strings"

	"nutveil/sdk/amount"
	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/keyset"
)

// MintPath is the route that issues BATs.
const MintPath = "/v1/auth/blind/mint"

// KeyChanged is the code for an auth key that differs from the one pinned under its id.
const KeyChanged fault.Code = "auth-key-changed"

// Key is an active auth keyset, which has one key.
type Key struct {
	ID  string `json:"id"`
	Key string `json:"key"`
}

func keysByID(keys []Key) map[string]keyset.Keys {
	public := map[string]keyset.Keys{}
	for _, k := range keys {
		public[k.ID] = keyset.Keys{1: k.Key}
	}
	return public
}

const maxAuthKeysets = 100

// ParseKeys reads the reply to GET /v1/auth/blind/keys. Nutshell's auth keyset ids do not derive
// from what it publishes, so keys are held to pinned, the ones seen before, instead.
func ParseKeys(reply string, pinned []Key) ([]Key, error) {
	const what = "reply with auth keys"
	var parsed struct {
		Keysets []struct {
			ID     string
			Active *bool
			Keys   keyset.Keys
		}
	}
	if err := wire.Reply(what, reply, &parsed); err != nil {
		return nil, err
	}
	if len(parsed.Keysets) > maxAuthKeysets {
		return nil, fault.New(fault.LimitExceeded, "The mint lists more than 100 active auth keysets.")
	}
	var active []Key
	for _, listed := range parsed.Keysets {
		if listed.Active != nil && !*listed.Active || keyset.VersionOf(listed.ID) == keyset.Unknown {
			continue
		}
		key := Key{listed.ID, strings.ToLower(listed.Keys[1])}
		if err := (keyset.Keys{1: key.Key}).Check(); err != nil {
			return nil, err
		}
		replaced := func(seen Key) bool { return seen.ID == key.ID && seen.Key != key.Key }
		if slices.ContainsFunc(pinned, replaced) || slices.ContainsFunc(active, replaced) {
			return nil, fault.New(KeyChanged, "The mint changed its auth key under the same id "+key.ID+
				", which would let it recognise your requests. If its operator confirms the change, call bats.topUp({ acceptKeyChange: true }).")
		}
		active = append(active, key)
	}
	if len(active) == 0 {
		return nil, wire.BadReply(what, "has no active keyset of a known version")
	}
	return active, nil
}

// Batch is a request for BATs.
type Batch struct {
	Key     Key            `json:"key"`
	Outputs []ecash.Output `json:"outputs"`
	Body    string         `json:"body,omitempty"`
}

// NewBatch blinds count random secrets.
func NewBatch(key Key, count int) (Batch, error) {
	if count < 1 || count > MaxBATs {
		return Batch{}, errManyBATs
	}
	outputs, err := ecash.Blind(key.ID, slices.Repeat([]amount.Amount{1}, count), nil, 0)
	return Batch{key, outputs, wire.Body(map[string][]ecash.Message{"outputs": ecash.Messages(outputs)})}, err
}

// Open returns the BATs in the mint's reply, or none of them unless every DLEQ proof verifies.
func (b Batch) Open(reply string) ([]BAT, error) {
	var parsed struct{ Signatures []ecash.Signature }
	if err := wire.Reply("reply with blind auth tokens", reply, &parsed); err != nil {
		return nil, err
	}
	proofs, err := ecash.Unblind(b.Outputs, parsed.Signatures, keyset.Keys{1: b.Key.Key}, true)
	bats := make([]BAT, len(proofs))
	for i, p := range proofs {
		bats[i] = BAT{p.ID, p.Secret, p.C, p.DLEQ}
	}
	return bats, err
}
