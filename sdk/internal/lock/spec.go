package lock

import (
	"encoding/hex"
	"io"
	"slices"
	"strconv"
	"strings"

	"nutveil/sdk/amount"
	"nutveil/sdk/bdhke"
	"nutveil/sdk/codec"
	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/creq"
	"nutveil/sdk/internal/curve"
	"nutveil/sdk/wallet"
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

// Secret makes the secret of one proof, and its ephemeral key in hex if it is blinded.
func (spec Spec) Secret(seed *Seed, random io.Reader) (secret, ephemeral string, err error) {
	c, ephemeral, err := spec.instance(seed, random)
	if err != nil {
		return "", "", err
	}
	return c.secret(draw(random).Bytes()), ephemeral, nil
}

func (spec Spec) instance(seed *Seed, random io.Reader) (c *Condition, ephemeral string, err error) {
	if c, err = spec.Condition(); err != nil {
		return nil, "", err
	}
	for spec.Blind && ephemeral == "" {
		e := draw(random)
		main, mainOK := blindKeys(c.Main.Keys, c.firstSlot(false), *e)
		if refund, ok := blindKeys(c.Refund.Keys, c.firstSlot(true), *e); ok && mainOK {
			c.Main.Keys, c.Refund.Keys, ephemeral = main, refund, inHex([]bdhke.Point{timesG(*e)})[0]
		}
	}
	if c.Timed && len(c.Refund.Keys) == 0 && spec.Demanded == nil {
		own, err := seed.refundKey(c)
		if err != nil {
			return nil, "", err
		}
		c.Refund = Path{[]bdhke.Point{own.Public}, 1}
	}
	return c, ephemeral, nil
}

// draw returns a scalar from a source that cannot fail.
func draw(random io.Reader) *curve.Scalar {
	for {
		var raw [32]byte
		_, _ = random.Read(raw[:])
		if k, ok := curve.ParseSecret(raw); ok {
			return &k
		}
	}
}

// Swap plans a swap whose hand is locked. Only its change takes counters. It also returns each
// blinded output's ephemeral key, by the ref of its secret; the receiver cannot spend without it.
func (spec Spec) Swap(p wallet.Bounded, inputs []ecash.Proof, hand []amount.Amount, seed *Seed, random io.Reader) (wallet.Plan, map[string]string, error) {
	plan, err := p.Swap(inputs, hand)
	if err != nil {
		return plan, nil, err
	}
	var kept []amount.Amount
	for i, o := range plan.Outputs {
		if !slices.Contains(plan.Hand, i) {
			kept = append(kept, o.Amount)
		}
	}
	change, err := ecash.Blind(plan.KeysetID, kept, p.Keyring, p.Counter)
	if err != nil {
		return plan, nil, err
	}
	var c *Condition
	ephemeral, ephemerals := "", map[string]string{}
	for i := range plan.Outputs {
		o := &plan.Outputs[i]
		if !slices.Contains(plan.Hand, i) {
			*o, change = change[0], change[1:]
			continue
		}
		// Under SIG_ALL all proofs must have the same keys.
		if c == nil || spec.Blind && !spec.SignAll {
			if c, ephemeral, err = spec.instance(seed, random); err != nil {
				return plan, nil, err
			}
		}
		secret, factor := c.secret(draw(random).Bytes()), bdhke.Scalar(draw(random).Bytes())
		blinded, err := bdhke.Blind([][]byte{[]byte(secret)}, []bdhke.Scalar{factor})
		if err != nil {
			return plan, nil, err
		}
		o.Secret, o.Factor, o.Blinded = secret, hex.EncodeToString(factor[:]), inHex(blinded)[0]
		if ephemeral != "" {
			ephemerals[wallet.Ref(secret)] = ephemeral
		}
	}
	plan.Body = SwapBody(inputs, plan.Outputs)
	return plan, ephemerals, nil
}

// IsLocked reports whether a secret that this wallet made has a condition, and so does not derive from a counter.
func IsLocked(secret string) bool { return strings.HasPrefix(secret, "[") }
