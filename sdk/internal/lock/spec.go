package lock

import (
	"encoding/hex"
	"strconv"

	"nutveil/sdk/bdhke"
	"nutveil/sdk/codec"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/creq"
)

// Spec is the lock that a sender asks for.
type Spec struct {
	To []string `json:"to,omitzero"`
	// Required is how many of To must sign. One does by default.
	Required *int    `json:"required,omitempty"`
	Hash     *string `json:"hash,omitempty"`
	// Until is the locktime in milliseconds. After it any one of Refund can spend too, or else the sender.
	Until   *int64   `json:"until,omitempty"`
	Refund  []string `json:"refund,omitzero"`
	Blind   bool     `json:"blind,omitempty"`
	SignAll bool     `json:"signAll,omitempty"`
	// Demanded is the lock of a payment request, in place of all else.
	Demanded *creq.Lock `json:"demanded,omitempty"`
}

// Condition refuses a lock that could not be opened, or that is not what its sender can have meant.
// Mints sign blindly, so they would not. The sender's own refund key is not in it yet.
func (spec Spec) Condition() (c *Condition, err error) {
	if spec.Demanded != nil {
		return demanded(*spec.Demanded)
	}
	c = &Condition{SignAll: spec.SignAll, Timed: spec.Until != nil}
	switch slots := len(spec.To) + len(spec.Refund); {
	case spec.To == nil && spec.Hash == nil:
		return nil, invalid("A lock needs `to`, `hash` or both.")
	case spec.Refund != nil && !c.Timed:
		return nil, invalid("lock.refund needs lock.until, the time from which it can spend.")
	case spec.Blind && slots == 0:
		return nil, invalid("lock.blind needs a key to blind.")
	case slots > maxSlots:
		return nil, errSlots
	}
	if spec.Hash != nil {
		var hash [32]byte
		if !codec.FillHex(hash[:], bare(*spec.Hash)) {
			return nil, invalid("lock.hash must be 64 hex digits: the SHA-256 of a preimage of 32 bytes.")
		}
		c.Hash = hex.EncodeToString(hash[:])
	}
	if c.Main, err = pathTo("lock.to", spec.To); err != nil {
		return nil, err
	}
	if c.Refund, err = pathTo("lock.refund", spec.Refund); err != nil {
		return nil, err
	}
	if spec.Required != nil {
		if c.Main.Required = *spec.Required; c.Main.Required < 1 || c.Main.Required > len(spec.To) {
			return nil, invalid("lock.required must be from 1 to the number of keys in lock.to, which is " + strconv.Itoa(len(spec.To)) + ".")
		}
	}
	refundSlots := len(c.Refund.Keys)
	if c.Timed {
		if *spec.Until < 0 || *spec.Until/1000 >= never {
			return nil, invalid("lock.until must be a time in milliseconds since 1970.")
		}
		c.Locktime, refundSlots = (*spec.Until+999)/1000, max(refundSlots, 1)
	}
	if c.firstSlot(true)+refundSlots > maxSlots {
		return nil, errSlots
	}
	return c, checkWitnessLength(c.Main.Required, c.Hash != "")
}

var errSlots = fault.New(fault.LimitExceeded, "A lock holds at most "+strconv.Itoa(maxSlots)+" keys, of which a hash and the wallet's own refund key each count as one.")

func pathTo(name string, texts []string) (path Path, err error) {
	if texts != nil && len(texts) == 0 {
		return path, invalid(name + " holds no key.")
	}
	path = Path{Keys: make([]bdhke.Point, len(texts)), Required: min(len(texts), 1)}
	for i, text := range texts {
		if path.Keys[i], err = ParsePublic(nth(name, i, len(texts)), text); err != nil {
			return path, err
		}
	}
	if hasTwice(path.Keys) {
		return path, invalid(name + " holds one key twice.")
	}
	return path, nil
}

func nth(name string, i, count int) string {
	if count == 1 {
		return name
	}
	return name + "[" + strconv.Itoa(i) + "]"
}
