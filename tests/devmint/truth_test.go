//go:build !wasm

package devmint

import (
	"fmt"
	"strings"
	"testing"
)

func TestGroundTruthFollowsAPayment(t *testing.T) {
	c := simulate(t, `{"feePpk":100}`)
	bill := c.invoice(10, "failed")
	melt := c.meltOf(c.meltQuote(bill))
	secret := melt["inputs"].([]proof)[0].Secret
	c.control("rotateKeyset", nil)
	melt["outputs"] = c.outputs("sat", 0)
	expect := func(want string) {
		t.Helper()
		report, _ := c.mint.Invoice(strings.ToUpper(bill))
		keysets := c.mint.Keysets()
		expectEqual(t, "truth", fmt.Sprintf("%s, paid %d for %v, %d in flight, input %s, old %v+%v, new %v",
			report.State, report.TimesPaid, report.Cost, len(c.mint.PendingPayments()), c.mint.ProofStates(secret)[0],
			keysets[0].Unspent, keysets[0].Pending, keysets[1].Unspent), want)
	}
	c.expect(400, 20004, "/v1/melt/bolt11", melt)
	expect("UNPAID, paid 0 for 0, 0 in flight, input UNSPENT, old 16+0, new 0")
	c.control("settle", object{"invoice": bill, "outcome": "pending"})
	c.ok("/v1/melt/bolt11", melt)
	expect("PENDING, paid 0 for 0, 1 in flight, input PENDING, old 0+16, new 0")
	c.control("settle", object{"invoice": bill, "outcome": "paid"})
	expect("PAID, paid 1 for 12, 0 in flight, input SPENT, old 0+0, new 4")
	expectEqual(t, "books", c.mint.Books("sat"), "{16 4 10 1 1 0 0 0}")
}

func TestGroundTruthOutlivesAForgottenQuote(t *testing.T) {
	c := simulate(t, "")
	quote := c.ok("/v1/mint/quote/bolt11", quoteRequest)
	expect := func(paid, issued uint64, forgotten bool) {
		t.Helper()
		report, _ := c.mint.MintQuote(quote.Quote)
		expectEqual(t, "quote", report, MintQuote{quote.Request, "sat", 1, paid, issued, forgotten})
	}
	expect(0, 0, false)
	c.ok("/v1/melt/bolt11", c.meltOf(c.meltQuote(quote.Request)))
	expect(1, 0, false)
	c.ok("/v1/mint/bolt11", object{"quote": quote.Quote, "outputs": c.outputs("sat", 1)})
	c.control("forgetQuote", object{"quote": quote.Quote})
	expect(1, 1, true)
	if _, known := c.mint.MintQuote("other"); known {
		t.Error("an unknown quote is known")
	}
}

func TestQuickKeysSignAndVerifyLikeOthers(t *testing.T) {
	c := simulate(t, "")
	swap := c.swapOf(8)
	input := swap["inputs"].([]proof)[0]
	otherSign := map[string]string{"02": "03", "03": "02"}[input.C[:2]]
	for _, forged := range []proof{{8, input.ID, "other", input.C, nil, ""}, {8, input.ID, input.Secret, otherSign + input.C[2:], nil, ""}, {16, input.ID, input.Secret, input.C, nil, ""}} {
		c.expect(400, 10001, "/v1/swap", object{"inputs": []proof{forged}, "outputs": c.outputs("sat", forged.Amount)})
	}
	if !dleqHolds(c.keyset("sat").keys[8].public, swap["outputs"].([]blindedMessage)[0], c.ok("/v1/swap", swap).Signatures[0]) {
		t.Error("the DLEQ proof does not hold")
	}
}
