package keyset

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"nutveil/sdk/amount"
	"nutveil/sdk/bdhke"
	"nutveil/sdk/codec"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
)

// MaxKeys is the most amounts that one keyset may have.
const MaxKeys = 256

// Keys maps each amount of a keyset to its compressed public key, in hex.
type Keys map[amount.Amount]string

// Amounts returns the denominations, smallest first.
func (k Keys) Amounts() []amount.Amount { return slices.Sorted(maps.Keys(k)) }

// Check requires every key to be a compressed point of the curve.
func (k Keys) Check() error {
	if len(k) == 0 || len(k) > MaxKeys {
		return fault.New(fault.InvalidKeyset, "A keyset must have from 1 to "+strconv.Itoa(MaxKeys)+" keys.")
	}
	for a, key := range k {
		var point bdhke.Point
		if a == 0 || !codec.FillHex(point[:], key) || !point.Valid() {
			return fault.New(fault.InvalidKeyset, "The mint's key for amount "+a.String()+" is not a compressed point of the curve.")
		}
	}
	return nil
}

// Path returns the route that serves the keys of keyset id.
func Path(id string) string { return "/v1/keys/" + wire.URLSafe(id) }

// ParseKeys reads the keys of k from the reply to GET Path(k.ID), and checks that they derive its id.
func ParseKeys(reply string, k Keyset) (Keys, error) {
	var parsed struct {
		Keysets []struct {
			ID   string
			Keys Keys
		}
	}
	if err := wire.Reply("reply with keys", reply, &parsed); err != nil {
		return nil, err
	}
	for _, listed := range parsed.Keysets {
		if listed.ID != k.ID {
			continue
		}
		if err := listed.Keys.Check(); err != nil {
			return nil, err
		}
		for a, key := range listed.Keys {
			listed.Keys[a] = strings.ToLower(key)
		}
		if !k.Derives(listed.Keys) {
			return nil, fault.New(fault.InvalidKeyset, "The mint's keys do not derive the keyset id "+k.ID+". Keys that differ between users would identify them, so they are not used.")
		}
		return listed.Keys, nil
	}
	return nil, wire.BadReply("reply with keys", "lacks keyset "+k.ID)
}
