package lock

import (
	"cmp"
	"encoding/hex"
	"io"
	"slices"
	"strings"

	"nutveil/sdk/amount"
	"nutveil/sdk/bdhke"
	"nutveil/sdk/ecash"
	"nutveil/sdk/internal/curve"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/wallet"
)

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

// InOrder sorts inputs as a request has them. The order of selection would tell the mint about the wallet.
func InOrder(inputs []ecash.Proof) []ecash.Proof {
	return slices.SortedFunc(slices.Values(inputs), func(a, b ecash.Proof) int { return cmp.Compare(a.Secret, b.Secret) })
}

// SwapBody writes a swap with its inputs' witnesses, and without their ephemeral keys.
func SwapBody(inputs []ecash.Proof, outputs []ecash.Output) string {
	type input struct {
		ecash.Input
		Witness string `json:"witness,omitempty"`
	}
	inputs = InOrder(inputs)
	written := make([]input, len(inputs))
	for i, plain := range ecash.Inputs(inputs) {
		written[i] = input{plain, inputs[i].Witness}
	}
	return wire.Body(struct {
		Inputs  []input         `json:"inputs"`
		Outputs []ecash.Message `json:"outputs"`
	}{written, ecash.Messages(outputs)})
}
