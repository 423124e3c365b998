//go:build !wasm

package devmint

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"maps"
	"strings"
	"testing"

	"github.com/btcsuite/btcd/btcutil/base58"
	reference "github.com/btcsuite/btcd/btcutil/bech32"
)

const everyMethod = `"methods":["bolt11","bolt12","onchain"]`

// fields gives the named fields of a reply as JSON, and "-" for an absent one.
func (a answer) fields(names ...string) string {
	view, values := decodeExactly(a.text).(object), []string{}
	for _, name := range names {
		if value, present := view[name]; present {
			values = append(values, string(mustJSON(value)))
		} else {
			values = append(values, "-")
		}
	}
	return strings.Join(values, " ")
}

func (c client) text(call string, arguments object) string {
	return parse[string](c.control(call, arguments))
}

func (c client) nut(number string) string {
	return string(mustJSON(decodeExactly(c.ok("/v1/info", nil).text).(object)["nuts"].(object)[number]))
}

var quoteKey = randomKey()

func (c client) lockedQuote(method string, value any) answer {
	c.Helper()
	return c.ok("/v1/mint/quote/"+method, object{"unit": "sat", "amount": value, "pubkey": pointHex(quoteKey.public)})
}

func signQuote(quote string, outputs []blindedMessage) string {
	digest := sha256.Sum256(mintRequest{Quote: quote, Outputs: outputs}.messageV1())
	return signSchnorr(quoteKey, digest[:])
}

func (c client) mintOf(quote string, amounts ...uint64) object {
	outputs := c.outputs("sat", amounts...)
	return object{"quote": quote, "outputs": outputs, "signature": signQuote(quote, outputs)}
}

func (c client) totals(method, quote string) string {
	return c.ok("/v1/mint/quote/"+method+"/"+quote, nil).fields("amount_paid", "amount_issued")
}

// meltTo asks for a quote, and returns a melt that covers it with 64 sat.
func (c client) meltTo(method, request string, more object) object {
	c.Helper()
	asked := object{"request": request, "unit": "sat"}
	maps.Copy(asked, more)
	quote := c.ok("/v1/melt/quote/"+method, asked).Quote
	return object{"quote": quote, "inputs": c.proofs(64), "outputs": c.outputs("sat", 1, 1, 1, 1, 1, 1), "fee_index": 0}
}

func (c client) meltState(method string, melt object) answer {
	return c.ok(fmt.Sprint("/v1/melt/quote/", method, "/", melt["quote"]), nil)
}

func (c client) paid(text string) string {
	report, _ := c.mint.Invoice(text)
	return fmt.Sprint(report.State, " ", report.TimesPaid, " ", report.PaidMsat)
}

func choosing(msat int) object {
	return object{"options": object{"amountless": object{"amount_msat": msat}}}
}

func TestOnlyChosenMethodsAreServedProtectedAndCached(t *testing.T) {
	simulate(t, "").expect(404, 0, "/v1/mint/quote/bolt12", object{})
	c := simulate(t, `{"methods":["onchain"],"minDeposit":5,"blindAuth":true,"nut19":true}`)
	c.expect(404, 0, "/v1/mint/quote/bolt11", object{})
	for _, path := range []string{"mint/quote", "mint", "melt/quote", "melt"} {
		c.expect(400, 31001, "/v1/"+path+"/onchain", object{})
	}
	expectEqual(t, "minting", c.nut("4"),
		`{"disabled":false,"methods":[{"method":"onchain","min_amount":5,"options":{"confirmations":1},"unit":"sat"}]}`)
	expectEqual(t, "melting", c.nut("5"), `{"disabled":false,"methods":[{"method":"onchain","unit":"sat"}]}`)
	expectEqual(t, "cached routes", strings.Count(c.nut("19"), "/onchain"), 2)
	for _, options := range []string{`{"methods":["bolt13"]}`, `{"methods":["bolt12"],"nut20":"none"}`, `{"batch":true}`} {
		if _, err := New(options); err == nil {
			t.Errorf("accepted %s", options)
		}
	}
}

func TestReusableQuoteIsMintedInParts(t *testing.T) {
	for method, shape := range map[string]string{bolt12: "null null - 0", onchain: "- null - 0"} {
		c, path := simulate(t, "{"+everyMethod+"}"), "/v1/mint/"+method
		c.expect(400, 20009, "/v1/mint/quote/"+method, object{"unit": "sat"})
		quote := c.lockedQuote(method, nil)
		expectEqual(t, method, quote.fields("amount", "expiry", "state", "amount_paid"), shape)
		c.expect(400, 20001, path, c.mintOf(quote.Quote, 1))
		c.control("pay", object{"quote": quote.Quote, "amount": 4})
		c.control("pay", object{"quote": quote.Quote, "amount": 2})
		c.expect(400, 11005, path, c.mintOf(quote.Quote, 8))
		c.expect(400, 20008, path, object{"quote": quote.Quote, "outputs": c.outputs("sat", 2)})
		c.expect(400, 20000, "/v1/mint/bolt11", c.mintOf(quote.Quote, 2))
		first := c.mintOf(quote.Quote, 2)
		c.ok(path, first)
		c.expect(400, 11003, path, first)
		c.ok(path, c.mintOf(quote.Quote, 4))
		c.expect(400, 20002, path, c.mintOf(quote.Quote, 1))
		c.control("pay", object{"quote": quote.Quote, "amount": 1})
		report, _ := c.mint.MintQuote(quote.Quote)
		expectEqual(t, method, []any{c.totals(method, quote.Quote), report.Paid, report.Issued}, "[7 6 7 6]")
		c.expectBooks(map[string]string{"minted": "6", "outstanding": "6"})
	}
}

func TestSmallAndLateDepositsAreLost(t *testing.T) {
	c := simulate(t, `{`+everyMethod+`,"minDeposit":4,"reusableTtl":100}`)
	quote, offer := c.lockedQuote(onchain, nil), c.lockedQuote(bolt12, 5)
	expectEqual(t, "expiry", quote.fields("expiry"), epoch.Unix()+100)
	for _, value := range []int{3, 3, 4} {
		c.control("pay", object{"quote": quote.Quote, "amount": value})
	}
	c.control("settle", object{"invoice": quote.Request, "outcome": "pending"})
	c.ok("/v1/melt/onchain", c.meltTo(onchain, quote.Request, object{"amount": 10}))
	c.advance(101)
	c.control("pay", object{"quote": quote.Quote, "amount": 50})
	c.control("settle", object{"invoice": quote.Request, "outcome": "paid"})
	expectEqual(t, "what was seen in time counts", c.totals(onchain, quote.Quote), "14 0")
	c.expect(400, 11006, "/v1/mint/onchain", c.mintOf(quote.Quote, 2))
	c.ok("/v1/mint/onchain", c.mintOf(quote.Quote, 4))
	c.expect(400, 20004, "/v1/melt/bolt12", c.meltTo(bolt12, offer.Request, nil))
}

func TestStaleTotalsPass(t *testing.T) {
	c := simulate(t, `{`+everyMethod+`,"staleTotals":true,"autoPay":true}`)
	quote := c.lockedQuote(bolt12, 8).Quote
	seen := []string{c.totals(bolt12, quote), c.totals(bolt12, quote)}
	c.ok("/v1/mint/bolt12", c.mintOf(quote, 2))
	for range 6 {
		seen = append(seen, c.totals(bolt12, quote))
	}
	expectEqual(t, "looks", strings.Join(seen, ","), "8 0,0 0,8 2,8 0,8 2,8 0,8 2,8 2")
}

func TestMeltToOffers(t *testing.T) {
	c := simulate(t, "{"+everyMethod+"}")
	fixed, open := c.text("offer", object{"amount": 10}), c.text("offer", object{"outcome": "pending"})
	c.expect(400, 11011, "/v1/melt/quote/bolt12", object{"request": open, "unit": "sat"})
	c.expect(400, 11012, "/v1/melt/quote/bolt12", object{"request": fixed, "unit": "sat", "options": choosing(9000)["options"]})
	c.expect(400, 20000, "/v1/melt/quote/bolt12", object{"request": fixed[:len(fixed)-8], "unit": "sat"})
	c.expect(400, 20000, "/v1/melt/quote/bolt11", object{"request": fixed, "unit": "sat"})
	first := c.meltTo(bolt12, fixed, nil)
	c.ok("/v1/melt/bolt12", first)
	c.expect(400, 20006, "/v1/melt/bolt12", first)
	c.ok("/v1/melt/bolt12", c.meltTo(bolt12, strings.ToUpper(fixed[:20]+"+ "+fixed[20:]), nil))
	expectEqual(t, "fixed", c.paid(fixed), "PAID 2 20000")

	expectEqual(t, "open", c.ok("/v1/melt/bolt12", c.meltTo(bolt12, open, choosing(2500))).fields("amount", "state"), `3 "PENDING"`)
	c.control("settle", object{"invoice": open, "outcome": "paid"})
	expectEqual(t, "open", c.paid(open), "PAID 1 2500")

	own := c.lockedQuote(bolt12, nil)
	c.ok("/v1/melt/bolt12", c.meltTo(bolt12, own.Request, choosing(7000)))
	expectEqual(t, "own", c.totals(bolt12, own.Quote), "7 0")
	c.expectBooks(map[string]string{"melted": "30", "lightningFees": "4", "overpaid": "0", "pending": "0"})
}

func TestOffersAndAddressesAreWellFormed(t *testing.T) {
	c := simulate(t, "")
	offer := must(c.mint.newOffer(10, "sat", strings.Repeat("x", 300), 1))
	raw := must(reference.ConvertBits(unspell(offer.text[4:]), 5, 8, false))
	if !bytes.HasPrefix(raw, []byte{8, 2, 0x27, 0x10, 10, 0xfd, 1, 44}) || !bytes.HasPrefix(raw[308:], []byte{14, 1, 1, 22, 33}) {
		t.Errorf("the offer is %x", raw)
	}
	expectEqual(t, "amount", must(offerMsat(offer.text)), 10000)
	address := c.text("address", nil)
	prefix, words, err := reference.Decode(address)
	expectEqual(t, "address", []any{prefix, len(words), err}, "[bcrt 33 <nil>]")
	taproot := must(reference.EncodeM("bc", append([]byte{1}, make([]byte, 52)...)))
	expectEqual(t, "valid", []bool{
		isAddress(address), isAddress(taproot), isAddress(base58.CheckEncode(make([]byte, 20), 5)), isAddress("bc" + address[4:]),
	}, "[true true true false]")
}

func TestMeltOnChain(t *testing.T) {
	c := simulate(t, `{`+everyMethod+`,"profile":"cdk","nut19":false}`)
	address := c.text("address", object{"outcome": "failed"})
	melt := c.meltTo(onchain, address, object{"amount": 58})
	expectEqual(t, "quote", c.meltState(onchain, melt).fields("fee_reserve", "selected_fee_index", "outpoint"), "- null null")
	choose := func(index any) object { melt["fee_index"] = index; return melt }
	c.expect(400, 50000, "/v1/melt/onchain", choose(nil))
	c.expect(400, 50000, "/v1/melt/onchain", choose(1))
	c.expect(400, 11005, "/v1/melt/onchain", choose(2))
	expectEqual(t, "sent", c.ok("/v1/melt/onchain", choose(5)).fields("state", "selected_fee_index", "outpoint"), `"PENDING" 5 null`)
	expectEqual(t, "failed", c.meltState(onchain, melt).fields("state", "outpoint"), `"UNPAID" null`)
	c.expect(400, 50000, "/v1/melt/onchain", choose(0))

	c.control("settle", object{"invoice": address, "outcome": "paid"})
	expectEqual(t, "again", c.ok("/v1/melt/onchain", choose(5)).fields("state", "change"), `"PENDING" -`)
	c.advance(599)
	expectEqual(t, "before the block", c.paid(address), "PENDING 0 0")
	c.advance(1)
	expectEqual(t, "after it", c.paid(address), "PAID 1 58000")
	done := c.meltState(onchain, melt)
	expectEqual(t, "late change", []any{len(done.Change), len(done.fields("outpoint"))}, "[2 68]")
	c.expectBooks(map[string]string{"melted": "58", "lightningFees": "1", "outstanding": "5", "pending": "0"})
}

func TestAmountlessInvoice(t *testing.T) {
	c := simulate(t, "")
	bill := c.text("invoice", object{"amount": 0})
	ask := func(code int, request string, options any) {
		t.Helper()
		c.expect(400, code, "/v1/melt/quote/bolt11", object{"request": request, "unit": "sat", "options": options})
	}
	ask(11011, bill, choosing(5000)["options"])
	c.control("configure", object{"amountless": true})
	expectEqual(t, "shape", []any{bill[:5], must(invoiceMsat(bill)), strings.Contains(c.nut("5"), `"amountless":true`)}, "[lnbc1 <nil> true]")
	ask(11011, bill, nil)
	ask(11006, bill, choosing(0)["options"])
	ask(11012, c.text("invoice", object{"amount": 4}), choosing(5000)["options"])
	c.ok("/v1/melt/bolt11", c.meltTo(bolt11, bill, choosing(5000)))
	c.expect(400, 20006, "/v1/melt/bolt11", c.meltTo(bolt11, bill, choosing(6000)))
	expectEqual(t, "paid", c.paid(bill), "PAID 1 5000")
}

func TestBatchIsAllOrNothing(t *testing.T) {
	simulate(t, `{"batch":false}`).expect(404, 0, "/v1/mint/bolt11/batch", object{})
	for _, profile := range []string{"nutshell", "cdk"} {
		simulate(t, `{"batch":2,"blindAuth":true,"profile":"`+profile+`"}`).expect(400,
			map[string]int{"cdk": 31001}[profile], "/v1/mint/bolt11/batch", object{})
	}
	c, path := simulate(t, `{`+everyMethod+`,"batch":2}`), "/v1/mint/bolt11/batch"
	expectEqual(t, "info", c.nut("29"), `{"max_batch_size":2,"methods":["bolt11","bolt12","onchain"]}`)
	locked, plain := c.lockedQuote(bolt11, 3).Quote, c.ok("/v1/mint/quote/bolt11", object{"amount": 5, "unit": "sat"}).Quote
	c.control("pay", object{"quote": locked})
	checked, _ := c.try("/v1/mint/quote/bolt11/check", object{"quotes": []string{plain, locked}})
	expectEqual(t, "states", parse[[]struct{ State string }](checked.text), "[{UNPAID} {PAID}]")
	for _, route := range []string{path, "/v1/mint/quote/bolt11/check"} {
		c.expect(400, 11016, route, object{"quotes": []string{plain, plain}})
		c.expect(400, 11017, route, object{"quotes": []string{plain, locked, "third"}})
		c.expect(400, 20000, route, object{"quotes": []string{plain, "unknown"}})
	}
	outputs := c.outputs("sat", 4, 4)
	signature := signQuote(locked, outputs)
	signed := func(signatures ...any) object {
		return object{"quotes": []string{locked, plain}, "outputs": outputs, "signatures": signatures}
	}
	c.expect(400, 20001, path, signed(signature, nil))
	c.control("pay", object{"quote": plain})
	for _, wrong := range [][]any{nil, {signature}, {signature, signature}, {signQuote(locked, outputs[:1]), nil}} {
		c.expect(400, 20008, path, signed(wrong...))
	}
	c.expectBooks(map[string]string{"minted": "0"})
	c.ok(path, signed(signature, nil))
	c.expect(400, 20002, path, signed(signature, nil))

	a, b, outputs := c.lockedQuote(bolt12, 6).Quote, c.lockedQuote(bolt12, 6).Quote, c.outputs("sat", 8)
	c.control("pay", object{"quote": a})
	c.control("pay", object{"quote": b})
	taking := func(amounts ...int) object {
		return object{
			"quotes": []string{a, b}, "quote_amounts": amounts, "outputs": outputs,
			"signatures": []string{signQuote(a, outputs), signQuote(b, outputs)},
		}
	}
	for _, wrong := range [][]int{nil, {7, 1}, {6, 6}} {
		c.expect(400, 11005, "/v1/mint/bolt12/batch", taking(wrong...))
	}
	c.ok("/v1/mint/bolt12/batch", taking(6, 2))
	expectEqual(t, "totals", c.totals(bolt12, a)+","+c.totals(bolt12, b), "6 6,6 2")
	c.expectBooks(map[string]string{"minted": "16", "outstanding": "16"})
}
