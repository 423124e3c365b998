package wallet

import (
	"encoding/hex"
	"encoding/json"
	"slices"
	"testing"

	"github.com/decred/dcrd/dcrec/secp256k1/v4"

	"nutveil/sdk/amount"
	"nutveil/sdk/bdhke"
	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/keys"
	"nutveil/sdk/keyset"
	"nutveil/sdk/mint"
)

var mintKey = secp256k1.PrivKeyFromBytes([]byte{7})

// timesMintKey is the mint's side of a signature, on decred's code.
func timesMintKey(point string) string {
	raw, _ := hex.DecodeString(point)
	parsed, _ := secp256k1.ParsePubKey(raw)
	var p secp256k1.JacobianPoint
	parsed.AsJacobian(&p)
	secp256k1.ScalarMultNonConst(&mintKey.Key, &p, &p)
	p.ToAffine()
	return hex.EncodeToString(secp256k1.NewPublicKey(&p.X, &p.Y).SerializeCompressed())
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func toJSON(value any) string { return string(must(json.Marshal(value))) }

func newPlanner() Planner {
	terms := termsAt(100, 100)
	terms.Keys = keyset.Keys{}
	for a := range powersOfTwo {
		terms.Keys[a] = hex.EncodeToString(mintKey.PubKey().SerializeCompressed())
	}
	return Planner{Terms: terms, Keyring: must(keys.NewKeyring(make([]byte, 64))), Counter: 5}
}

var (
	inputs    = []ecash.Proof{{Amount: 32, ID: oldID, Secret: "b"}, {Amount: 8, ID: activeID, Secret: "a"}}
	someQuote = mint.Quote{ID: "q", Request: "an invoice", Unit: "sat", Amount: 30, FeeReserve: 4}
)

func attempts() (minting, swapping, melting Attempt) {
	p := newPlanner()
	return Attempt{Plan: must(p.Mint(someQuote)), Quote: someQuote, Keys: p.Terms.Keys},
		Attempt{Plan: must(p.Swap(inputs, []amount.Amount{4, 1})), Inputs: inputs, Keys: p.Terms.Keys},
		Attempt{Plan: must(p.Melt(someQuote, inputs, true)), Inputs: inputs, Quote: someQuote, Keys: p.Terms.Keys}
}

// signatures signs outputs for their own amounts, or the first of them for the amounts given.
func signatures(outputs []ecash.Output, amounts ...amount.Amount) (signed []ecash.Signature) {
	for i, o := range outputs {
		if len(amounts) > 0 {
			if i == len(amounts) {
				break
			}
			o.Amount = amounts[i]
		}
		signed = append(signed, ecash.Signature{Amount: o.Amount, ID: o.ID, Signed: timesMintKey(o.Blinded)})
	}
	return signed
}

func restoreReply(outputs []ecash.Output, amounts ...amount.Amount) string {
	signed := signatures(outputs, amounts...)
	return toJSON(map[string]any{"outputs": ecash.Messages(outputs[:len(signed)]), "signatures": signed})
}

func quoteReply(state string, change ...ecash.Signature) string {
	return toJSON(map[string]any{"quote": "q", "state": state, "change": change})
}

func statesReply(first, second string) string {
	return toJSON(map[string]any{"states": []map[string]string{{"Y": inputs[1].Y(), "state": second}, {"Y": inputs[0].Y(), "state": first}}})
}

func worth(t *testing.T, held []Coin) (total amount.Amount) {
	for _, coin := range held {
		y := bdhke.HashToCurve([]byte(coin.Secret))
		if coin.C != timesMintKey(hex.EncodeToString(y[:])) || coin.Ref != Ref(coin.Secret) {
			t.Errorf("the mint would not accept the coin of %d", coin.Amount)
		}
		total += coin.Amount
	}
	return total
}

func TestSwapPlanBalancesAndSettles(t *testing.T) {
	_, a, _ := attempts()
	var request struct {
		Inputs, Outputs []struct{ Amount uint64 }
	}
	if err := json.Unmarshal([]byte(a.Plan.Body), &request); err != nil || len(request.Inputs) != 2 || len(request.Outputs) != len(a.Plan.Outputs) {
		t.Fatalf("body %s: %v", a.Plan.Body, err)
	}
	v := must(a.Settle(toJSON(map[string]any{"signatures": signatures(a.Plan.Outputs)})))
	if v.Outcome != Done || worth(t, v.Hand) != 5 || worth(t, v.Keep) != 34 || v.Fee != 1 {
		t.Errorf("got %+v", v)
	}
	changedFee, rotated := termsAt(1000, 100), termsAt(100, 100)
	rotated.Active = oldID
	if a.Plan.Outdated(termsAt(100, 100), inputs) || !a.Plan.Outdated(changedFee, inputs) || !a.Plan.Outdated(rotated, inputs) {
		t.Error("Outdated must be true just when the fee or the keyset has changed")
	}
}

func TestSettleMelt(t *testing.T) {
	_, _, a := attempts()
	change := func(amounts ...amount.Amount) []ecash.Signature { return signatures(a.Plan.Outputs, amounts...) }
	for name, c := range map[string]struct {
		reply   string
		outcome Outcome
		fee     amount.Amount
		more    bool
	}{
		"free":                 {quoteReply("PAID", change(8, 1)...), Done, 1, false},
		"with a Lightning fee": {quoteReply("PAID", change(4, 2)...), Done, 4, true},
		"less change than due": {quoteReply("PAID", change(4)...), Unclear, 0, false},
		"no change":            {quoteReply("PAID"), Unclear, 0, false},
		"pending":              {quoteReply("PENDING"), Pending, 0, false},
		"unpaid":               {quoteReply("UNPAID"), Unclear, 0, false},
	} {
		if v, err := a.Settle(c.reply); err != nil || v.Outcome != c.outcome || v.Fee != c.fee || v.MaybeMoreChange != c.more {
			t.Errorf("%s: got %+v, %v", name, v, err)
		}
	}
	if _, err := a.Settle(quoteReply("PAID", change(16)...)); fault.CodeOf(err) != fault.InvalidReply {
		t.Errorf("change above what was paid over: got %v", err)
	}
}

func TestReview(t *testing.T) {
	minting, swapping, melting := attempts()
	outputs, none := swapping.Plan.Outputs, restoreReply(nil)
	reversed := slices.Clone(outputs)
	slices.Reverse(reversed)
	spent, unspent := statesReply("SPENT", "SPENT"), statesReply("UNSPENT", "UNSPENT")
	blanks := melting.Plan.Outputs

	for name, c := range map[string]struct {
		attempt  Attempt
		evidence Evidence
		outcome  Outcome // empty for an error
		gained   amount.Amount
		spent    []int
	}{
		"swap ran":                     {swapping, Evidence{States: spent, Restored: restoreReply(reversed)}, Done, 39, nil},
		"swap did not run":             {swapping, Evidence{States: unspent, Restored: none}, Untouched, 0, nil},
		"swap under way":               {swapping, Evidence{States: statesReply("SPENT", "PENDING")}, Pending, 0, nil},
		"one input spent elsewhere":    {swapping, Evidence{States: statesReply("UNSPENT", "SPENT"), Restored: none}, Spent, 0, []int{1}},
		"all spent elsewhere":          {swapping, Evidence{States: spent, Restored: none, MayHaveRun: true}, Spent, 0, []int{0, 1}},
		"outputs of another device":    {swapping, Evidence{States: unspent, Restored: restoreReply(outputs, 64)}, Collision, 0, nil},
		"both at once":                 {swapping, Evidence{States: spent, Restored: restoreReply(outputs, 64), MayHaveRun: true}, Spent, 0, []int{0, 1}},
		"partial restore":              {swapping, Evidence{States: spent, Restored: restoreReply(outputs[:2]), MayHaveRun: true}, "", 0, nil},
		"nothing, after a success":     {swapping, Evidence{States: spent, Restored: none, Accepted: true}, "", 0, nil},
		"partial restore, given up":    {swapping, Evidence{States: spent, Restored: restoreReply(outputs[:2]), Accepted: true, GiveUp: true}, Spent, 3, []int{0, 1}},
		"an output twice":              {swapping, Evidence{States: spent, Restored: restoreReply(slices.Repeat(outputs[:1], len(outputs)))}, "", 0, nil},
		"no states":                    {swapping, Evidence{States: `{"states":[]}`, Restored: none}, "", 0, nil},
		"mint ran":                     {minting, Evidence{Quote: quoteReply("ISSUED"), Restored: restoreReply(minting.Plan.Outputs)}, Done, 30, nil},
		"mint did not run":             {minting, Evidence{Quote: quoteReply("PAID"), Restored: none}, Untouched, 0, nil},
		"minted elsewhere":             {minting, Evidence{Quote: quoteReply("ISSUED"), Restored: none}, Taken, 0, nil},
		"melt ran, change by restore":  {melting, Evidence{Quote: quoteReply("PAID"), States: spent, Restored: restoreReply(blanks, 4, 2)}, Done, 6, nil},
		"melt ran, change in quote":    {melting, Evidence{Quote: quoteReply("PAID", signatures(blanks, 8)...), States: spent}, Done, 8, nil},
		"own reply lacked some change": {melting, Evidence{Quote: quoteReply("PAID", signatures(blanks, 4)...), OwnReply: true, Restored: restoreReply(blanks, 4, 2)}, Done, 6, nil},
		"melt pending":                 {melting, Evidence{Quote: quoteReply("PENDING")}, Pending, 0, nil},
		"melt failed":                  {melting, Evidence{Quote: quoteReply("UNPAID"), States: unspent, Restored: none}, Untouched, 0, nil},
		"unpaid, inputs still held":    {melting, Evidence{Quote: quoteReply("UNPAID"), States: statesReply("PENDING", "PENDING")}, Pending, 0, nil},
		"paid with other inputs":       {melting, Evidence{Quote: quoteReply("PAID"), States: unspent, Restored: none}, Taken, 0, nil},
	} {
		v, err := c.attempt.Review(c.evidence)
		if c.outcome == "" {
			if fault.CodeOf(err) != fault.InvalidReply {
				t.Errorf("%s: got %+v, %v", name, v, err)
			}
		} else if err != nil || v.Outcome != c.outcome || worth(t, v.Keep)+worth(t, v.Hand) != c.gained || !slices.Equal(v.Spent, c.spent) {
			t.Errorf("%s: got %+v, %v", name, v, err)
		}
	}
}

func TestRecoverCountsUpToTheLastSignedOutput(t *testing.T) {
	p := newPlanner()
	outputs := must(Probe(p.Keyring, activeID, 0, 10))
	for _, last := range []int{0, 7} {
		found, used, err := Recover(outputs, restoreReply(outputs[last:last+1], 16), p.Terms.Keys)
		if err != nil || used != last+1 || worth(t, found) != 16 {
			t.Errorf("last index %d: used %d, %v", last, used, err)
		}
	}
	stranger := must(Probe(p.Keyring, activeID, 10, 1))
	if _, _, err := Recover(outputs, restoreReply(stranger, 16), p.Terms.Keys); fault.CodeOf(err) != fault.InvalidReply {
		t.Errorf("an output that was not asked for: got %v", err)
	}
}
