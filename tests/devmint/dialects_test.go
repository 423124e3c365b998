//go:build !wasm

package devmint

import (
	"bytes"
	"cmp"
	"fmt"
	"testing"
)

func simulateAs(t *testing.T, profile, more string) client {
	return simulate(t, `{"profile":"`+profile+`"`+more+`}`)
}

func (c client) invoice(value uint64, outcome string) string {
	return parse[string](c.control("invoice", object{"amount": value, "outcome": outcome}))
}

func (c client) meltQuote(bill string) string {
	return c.ok("/v1/melt/quote/bolt11", object{"request": bill, "unit": "sat"}).Quote
}

// meltOf pays with 16, and has one blank output.
func (c client) meltOf(quote string) object {
	return object{"quote": quote, "inputs": c.proofs(16), "outputs": c.outputs("sat", 1), "prefer_async": true}
}

func (c client) paidQuote() string {
	quote := c.ok("/v1/mint/quote/bolt11", quoteRequest).Quote
	c.control("pay", object{"quote": quote})
	return quote
}

// code is 200 for a success.
func (c client) code(path string, body object) int {
	a := must(c.try(path, body))
	if a.status == 200 {
		return 200
	}
	return a.Code
}

func (c client) states(proofs ...proof) (states []string) {
	var ys []string
	for _, p := range proofs {
		ys = append(ys, pointHex(hashToCurve(p.Secret)))
	}
	for _, entry := range parse[struct{ States []proofState }](c.ok("/v1/checkstate", object{"Ys": ys}).text).States {
		states = append(states, entry.State)
	}
	return states
}

func expectEqual(t *testing.T, label string, got, want any) {
	t.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("%s: got %v; want %v", label, got, want)
	}
}

func TestALapsedQuoteIsStillMeltedAndMinted(t *testing.T) {
	for profile := range profiles {
		c := simulateAs(t, profile, "")
		melt, paid, unpaid := c.meltOf(c.meltQuote(c.invoice(10, "paid"))), c.paidQuote(), c.ok("/v1/mint/quote/bolt11", quoteRequest).Quote
		c.advance(86400)
		expectEqual(t, profile, c.ok("/v1/melt/bolt11", melt).State, statePaid)
		c.ok("/v1/mint/bolt11", object{"quote": paid, "outputs": c.outputs("sat", 1)})
		c.expect(400, cmp.Or(map[string]int{"spec": 20007}[profile], 20001), "/v1/mint/bolt11", object{"quote": unpaid, "outputs": c.outputs("sat", 1)})
	}
}

func TestSecondMelts(t *testing.T) {
	// The same request; the same quote with new inputs; another quote with new inputs; a new quote.
	for _, row := range []struct {
		profile, outcome string
		want             []int
	}{
		{"nutshell", "pending", []int{20005, 20005, 20005, 20005}},
		{"nutshell", "paid", []int{20006, 20006, 20006, 20006}},
		{"nutshell", "failed", []int{20004, 20004, 20004, 200}},
		{"cdk", "pending", []int{11002, 20005, 20005, 200}},
		{"cdk", "paid", []int{11001, 20006, 20006, 200}},
		{"cdk", "failed", []int{20004, 20004, 20004, 200}},
		{"nutmix", "pending", []int{20005, 20005, 200, 200}},
		{"nutmix", "paid", []int{20006, 20006, 200, 200}},
		{"nutmix", "failed", []int{200, 200, 200, 200}},
	} {
		c := simulateAs(t, row.profile, `,"nut19":false`)
		bill := c.invoice(10, row.outcome)
		quote, other := c.meltQuote(bill), c.meltQuote(bill)
		first := c.meltOf(quote)
		c.code("/v1/melt/bolt11", first)
		expectEqual(t, row.profile+" "+row.outcome, []int{
			c.code("/v1/melt/bolt11", first), c.code("/v1/melt/bolt11", c.meltOf(quote)), c.code("/v1/melt/bolt11", c.meltOf(other)),
			c.code("/v1/melt/quote/bolt11", object{"request": bill, "unit": "sat"}),
		}, row.want)
		if report, _ := c.mint.Invoice(bill); row.outcome == "paid" {
			expectEqual(t, row.profile+" times paid", report.TimesPaid, cmp.Or(map[string]int{"nutmix": 2}[row.profile], 1))
		}
		c.expectBooks(nil)
	}
}

func TestBlanksAreHeldOnlyWhileTheirMeltIsPending(t *testing.T) {
	for profile, want := range map[string][]int{"nutshell": {11004, 11004, 11004}, "cdk": {11008, 20006, 20006}} {
		for _, outcome := range []string{"failed", "paid"} {
			c := simulateAs(t, profile, "")
			bill, blanks := c.invoice(11, "pending"), c.outputs("sat", 1, 1)
			melt, other := c.meltOf(c.meltQuote(bill)), c.meltOf(c.meltQuote(c.invoice(10, "paid")))
			melt["outputs"], other["outputs"] = blanks, blanks[1:]
			swap := object{"inputs": c.proofs(1), "outputs": blanks[1:]}
			c.ok("/v1/melt/bolt11", melt)
			expectEqual(t, profile, []int{
				c.code("/v1/swap", swap), c.code("/v1/mint/bolt11", object{"quote": c.paidQuote(), "outputs": blanks[1:]}),
				c.code("/v1/melt/bolt11", other),
			}, want)
			expectEqual(t, "restored", len(c.ok("/v1/restore", object{"outputs": blanks}).Signatures), 0)
			c.control("settle", object{"invoice": bill, "outcome": outcome}) // a change of 4 needs the first blank only
			c.ok("/v1/swap", swap)
		}
	}
}

func TestChangeOnAKeysetThatRetiredDuringThePayment(t *testing.T) {
	for profile, want := range map[string]string{
		"spec": "200 SPENT 1 PAID", "cdk": "200 SPENT 0 PAID", "nutshell": "12002 PENDING 0 STUCK",
	} {
		c := simulateAs(t, profile, "")
		bill := c.invoice(11, "pending")
		quote := c.meltQuote(bill)
		melt := c.meltOf(quote)
		c.ok("/v1/melt/bolt11", melt)
		c.control("rotateKeyset", nil)
		c.control("settle", object{"invoice": bill, "outcome": "paid"})
		report, _ := c.mint.Invoice(bill)
		expectEqual(t, profile, fmt.Sprintf("%d %s %d %s", c.code("/v1/melt/quote/bolt11/"+quote, nil), c.stateOf(melt["inputs"].([]proof)[0]),
			len(c.ok("/v1/restore", object{"outputs": melt["outputs"]}).Signatures), report.Payments[0].State), want)
		c.expectBooks(nil)
	}
}

func TestARepeatedSwapAfterARotation(t *testing.T) {
	for profile, code := range map[string]int{"nutshell": 11001, "cdk": 12002} {
		c := simulateAs(t, profile, `,"nut19":false`)
		swap := c.swapOf(1)
		c.ok("/v1/swap", swap)
		c.control("rotateKeyset", nil)
		c.expect(400, code, "/v1/swap", swap)
	}
}

func TestNutshellRefusesOutputsOfTwoKeysets(t *testing.T) {
	c := simulateAs(t, "nutshell", "")
	old := c.outputs("sat", 1)
	c.control("rotateKeyset", nil)
	c.expect(400, 11000, "/v1/swap", object{"inputs": c.proofs(2), "outputs": append(c.outputs("sat", 1), old...)})
}

func TestStateReplies(t *testing.T) {
	c := simulateAs(t, "nutmix", "")
	melt, swap, free := c.meltOf(c.meltQuote(c.invoice(10, "pending"))), c.swapOf(1), c.proofs(1)[0]
	c.ok("/v1/melt/bolt11", melt)
	c.ok("/v1/swap", swap)
	pending, spent := melt["inputs"].([]proof)[0], swap["inputs"].([]proof)[0]
	expectEqual(t, "alone", c.states(free), "[UNSPENT]")
	expectEqual(t, "with a spent one", c.states(free, spent), "[SPENT SPENT]")
	expectEqual(t, "with both", c.states(spent, pending, free), "[SPENT PENDING PENDING]")
	c.control("configure", object{"stateReplies": "pending-as-spent"})
	expectEqual(t, "pending-as-spent", c.states(spent, pending, free), "[SPENT SPENT UNSPENT]")
	c.control("configure", object{"stateReplies": "true"})
	expectEqual(t, "true", c.states(spent, pending, free), "[SPENT PENDING UNSPENT]")
}

func TestNutmixRefusals(t *testing.T) {
	c := simulateAs(t, "nutmix", `,"blindRoutes":["POST /v1/swap"]`)
	missing := c.expect(401, 31001, "/v1/swap", c.swapOf(1))
	expectEqual(t, "body", string(missing.text), `{"code":31001,"error":"Endpoint requires blind auth"}`)
	bat, swap := c.bat(), c.swapOf(1)
	c.ok("/v1/swap", c.swapOf(1), "Blind-auth", bat)
	if twice := c.expect(400, 31002, "/v1/swap", swap, "Blind-auth", bat).text; !bytes.Contains(twice, []byte(`"}{"`)) {
		t.Errorf("got %s", twice)
	}
	expectEqual(t, "input", c.stateOf(swap["inputs"].([]proof)[0]), stateSpent)
	expectEqual(t, "id version", c.keyset("sat").id[:2], "01")
}

func TestListsThatAreTooLong(t *testing.T) {
	// Recorded from Nutshell 0.21.0 with MINT_MAX_REQUEST_LENGTH=2.
	const recorded = `{"detail":[{"type":"too_long","loc":["body","Ys"],"msg":"List should have at most 2 items after validation, not 3",` +
		`"input":["a","b","c"],"ctx":{"field_type":"List","max_length":2,"actual_length":3}}]}`
	ys := object{"Ys": []string{"a", "b", "c"}}
	nutshell := simulateAs(t, "nutshell", `,"maxItems":2,"blindRoutes":["POST /v1/checkstate"]`)
	cdk := simulateAs(t, "cdk", `,"maxItems":2`)
	bat := nutshell.bat()
	expectEqual(t, "Nutshell", parse[any](nutshell.expect(422, 0, "/v1/checkstate", ys, "Blind-auth", bat).text), parse[any]([]byte(recorded)))
	nutshell.expect(400, 31002, "/v1/checkstate", object{"Ys": []string{}}, "Blind-auth", bat)
	expectEqual(t, "cdk", string(cdk.expect(400, 11014, "/v1/checkstate", ys).text), `{"code":11014,"detail":"Maximum inputs exceeded: 3 provided, max 2"}`)

	for field, paths := range map[string][]string{
		"inputs": {"/v1/swap", "/v1/melt/bolt11"}, "outputs": {"/v1/swap", "/v1/melt/bolt11", "/v1/mint/bolt11", "/v1/restore"},
	} {
		for _, path := range paths {
			body := object{field: []object{{}, {}, {}}}
			cdk.expect(400, map[string]int{"inputs": 11014, "outputs": 11015}[field], path, body)
			for _, c := range []client{nutshell, simulateAs(t, "nutshell-legacy", `,"maxItems":2`)} {
				if text := c.expect(422, 0, path, body).text; !bytes.Contains(text, []byte(`["body","`+field+`"]`)) {
					t.Errorf("%s: got %s", path, text)
				}
			}
		}
	}
	cdk.ok("/v1/swap", object{"inputs": cdk.proofs(1, 1), "outputs": cdk.outputs("sat", 1, 1)})
	expectEqual(t, "published", parse[object](cdk.ok("/v1/info", nil).text)["max_array_length"], 2)
	cdk.control("configure", object{"publishMaxItems": false})
	expectEqual(t, "hidden", parse[object](cdk.ok("/v1/info", nil).text)["max_array_length"], nil)
}

func TestFinalExpiry(t *testing.T) {
	for profile, want := range map[string][]int{"spec": {12003, 12003, 0}, "cdk": {12003, 12003, 0}, "nutshell": {200, 200, 1}} {
		c := simulateAs(t, profile, "")
		lasting := c.proofs(1)
		id := parse[string](c.control("rotateKeyset", object{"finalExpiry": epoch.Unix() + 10}))
		early, lapsing := c.swapOf(1), c.proofs(1)
		c.advance(10)
		c.ok("/v1/swap", early)
		c.advance(1)
		expectEqual(t, "state", c.states(lapsing...), "[UNSPENT]")
		if !bytes.Contains(c.ok("/v1/keys", nil).text, []byte(id)) {
			t.Errorf("%s no longer lists the keyset as active", profile)
		}
		asOutput := c.code("/v1/swap", object{"inputs": lasting, "outputs": c.outputs("sat", 1)})
		c.control("rotateKeyset", nil)
		asInput := c.code("/v1/swap", object{"inputs": lapsing, "outputs": c.outputs("sat", 1)})
		restored := c.ok("/v1/restore", object{"outputs": early["outputs"]}).Signatures
		expectEqual(t, profile, []int{asOutput, asInput, len(restored)}, want)
	}
}

func TestAFractionOfASat(t *testing.T) {
	for profile, want := range map[string]int{"spec": 101, "nutshell": 101, "cdk": 100, "nutmix": 100} {
		c := simulateAs(t, profile, "")
		for _, maker := range []client{c, start(t, "")} {
			bill := parse[string](maker.control("invoice", object{"amount": 100_500, "unit": "msat"}))
			quote := c.ok("/v1/melt/quote/bolt11", object{"request": bill, "unit": "sat"})
			expectEqual(t, profile, parse[object](quote.text)["amount"], want)
		}
	}
}

func TestAnOverpaidQuote(t *testing.T) {
	for profile, want := range map[string]string{"cdk": "PAID 5 4 11005", "nutshell": "ISSUED 4 4 20002"} {
		c := simulateAs(t, profile, "")
		quote := c.ok("/v1/mint/quote/bolt11", object{"amount": 4, "unit": "sat"}).Quote
		if _, err := c.mint.Control(t.Context(), "pay", `{"amount":3,"quote":"`+quote+`"}`); err == nil {
			t.Error("too little was accepted")
		}
		c.control("pay", object{"quote": quote, "amount": 5})
		c.ok("/v1/mint/bolt11", object{"quote": quote, "outputs": c.outputs("sat", 4)})
		view := parse[object](c.ok("/v1/mint/quote/bolt11/"+quote, nil).text)
		rest := c.code("/v1/mint/bolt11", object{"quote": quote, "outputs": c.outputs("sat", 1)})
		expectEqual(t, profile, fmt.Sprintf("%v %v %v %d", view["state"], view["amount_paid"], view["amount_issued"], rest), want)
	}
}

func TestADisabledMethodRefusesNewQuotesOnly(t *testing.T) {
	for profile, meltCode := range map[string]int{"cdk": 20003, "nutshell": 10000} {
		c := simulateAs(t, profile, "")
		paid, melt := c.paidQuote(), c.meltOf(c.meltQuote(c.invoice(10, "paid")))
		c.control("configure", object{"mintDisabled": true, "meltDisabled": true})
		expectEqual(t, "marked", bytes.Count(c.ok("/v1/info", nil).text, []byte(`"disabled":true`)), 2)
		c.expect(400, 20003, "/v1/mint/quote/bolt11", quoteRequest)
		c.expect(400, meltCode, "/v1/melt/quote/bolt11", object{"request": c.invoice(10, "paid"), "unit": "sat"})
		c.ok("/v1/mint/bolt11", object{"quote": paid, "outputs": c.outputs("sat", 1)})
		c.ok("/v1/melt/bolt11", melt)
	}
}

func TestForgottenQuotes(t *testing.T) {
	for profile, code := range map[string]int{"spec": 20000, "nutshell": 0, "cdk": 50000, "nutmix": 99999} {
		c := simulateAs(t, profile, "")
		bill := c.invoice(10, "pending")
		minting, melting := c.paidQuote(), c.meltQuote(bill)
		melt := c.meltOf(melting)
		c.ok("/v1/melt/bolt11", melt)
		c.control("forgetQuote", object{"quote": minting})
		c.control("forgetQuote", object{"quote": melting})
		c.expect(400, code, "/v1/mint/quote/bolt11/"+minting, nil)
		c.expect(400, code, "/v1/mint/bolt11", object{"quote": minting, "outputs": c.outputs("sat", 1)})
		c.expect(400, code, "/v1/melt/quote/bolt11/"+melting, nil)
		c.expect(400, code, "/v1/melt/bolt11", c.meltOf(melting))
		c.control("settle", object{"invoice": bill, "outcome": "paid"})
		expectEqual(t, "input", c.stateOf(melt["inputs"].([]proof)[0]), stateSpent)
	}
}

func TestRateLimitsCountByPathUntilAMinuteOfSilence(t *testing.T) {
	c := simulateAs(t, "nutshell", `,"requestLimit":2,"transactionLimit":1,"blindRoutes":["POST /v1/swap"]`)
	for range 2 {
		c.ok("/v1/keysets", nil)
		c.advance(59)
	}
	expectEqual(t, "CORS", c.expect(429, 0, "/v1/keysets", nil).header.Get("Access-Control-Allow-Origin"), "")
	c.advance(59)
	c.expect(429, 0, "/v1/keysets", nil)
	c.ok("/v1/swap", c.swapOf(1), "Blind-auth", c.bat())
	bat := c.bat()
	expectEqual(t, "CORS", c.expect(429, 0, "/v1/swap", c.swapOf(1), "Blind-auth", bat).header.Get("Access-Control-Allow-Origin"), "*")
	c.advance(60)
	c.ok("/v1/keysets", nil)
	c.expect(400, 31002, "/v1/swap", c.swapOf(1), "Blind-auth", bat)
}
