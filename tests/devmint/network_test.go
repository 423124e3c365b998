//go:build !wasm

package devmint

import (
	"testing"
	"time"
)

func joined(t *testing.T, optionsA, optionsB string) (a, b client) {
	a, b = simulate(t, optionsA), client{t, must(NewSimulated(optionsB, func() time.Time { return epoch }, 2)), ""}
	if err := a.mint.Join(b.mint); err != nil {
		t.Fatal(err)
	}
	return a, b
}

func partOf(msat int) object { return object{"options": object{"mpp": object{"amount": msat}}} }

func TestMeltPaysTheQuoteOfAnotherMint(t *testing.T) {
	a, b := joined(t, "{"+everyMethod+"}", `{`+everyMethod+`,"incoming":"failed"}`)
	if a.keyset("sat").id == b.keyset("sat").id || a.mint.Join(simulate(t, "").mint) == nil {
		t.Error("two mints of a network have the same keys")
	}
	a.advance(500)
	quote := b.lockedQuote(bolt11, 8)
	melt := a.meltTo(bolt11, quote.Request, nil)
	a.expect(400, 20004, "/v1/melt/bolt11", melt)
	b.control("settle", object{"invoice": quote.Request, "outcome": "pending"})
	expectEqual(t, "held", a.ok("/v1/melt/bolt11", melt).State, statePending)
	b.expect(400, 20001, "/v1/mint/bolt11", b.mintOf(quote.Quote, 8))
	b.control("settle", object{"invoice": quote.Request, "outcome": "paid"})
	b.ok("/v1/mint/bolt11", b.mintOf(quote.Quote, 8))
	expectEqual(t, "both know", a.paid(quote.Request)+","+b.paid(quote.Request), "PAID 1 8000,PAID 1 8000")
	a.expectBooks(map[string]string{"melted": "8", "pending": "0"})
	b.expectBooks(map[string]string{"minted": "8", "melted": "0"})

	offer := a.lockedQuote(bolt12, 5)
	b.ok("/v1/melt/bolt12", b.meltTo(bolt12, offer.Request, nil))
	expectEqual(t, "offer", a.totals(bolt12, offer.Quote), "5 0")
}

func TestPayeeTakesAnInvoiceOnce(t *testing.T) {
	a, b := joined(t, "", "")
	bill := a.text("invoice", object{"amount": 8, "outcome": "pending"})
	first, second := a.meltTo(bolt11, bill, nil), b.meltTo(bolt11, bill, nil)
	a.ok("/v1/melt/bolt11", first)
	b.ok("/v1/melt/bolt11", second)
	a.control("settle", object{"invoice": bill, "outcome": "paid"})
	b.expect(400, 20004, "/v1/melt/bolt11", second)
	expectEqual(t, "paid", b.paid(bill), "PAID 1 8000")
}

func TestPartsAreAtomic(t *testing.T) {
	for outcome, want := range map[string]string{"paid": "PAID 1 10000", "failed": "UNPAID 0 0", "pending": "PENDING 0 0"} {
		a, b := joined(t, `{"mpp":true}`, `{"mpp":true,"failedMelt":"unpaid"}`)
		bill := a.text("invoice", object{"amount": 10, "outcome": outcome})
		first, second := a.meltTo(bolt11, bill, partOf(4000)), b.meltTo(bolt11, bill, partOf(6000))
		expectEqual(t, "first part", a.ok("/v1/melt/bolt11", first).fields("amount", "state"), `4 "PENDING"`)
		a.expect(400, 20005, "/v1/melt/bolt11", a.meltTo(bolt11, bill, partOf(6000)))
		a.advance(59)
		state := b.ok("/v1/melt/bolt11", second).State
		a.advance(2)
		expectEqual(t, outcome, a.meltState(bolt11, first).State, state)
		expectEqual(t, outcome, a.paid(bill), want)
		a.expectBooks(map[string]string{"melted": map[bool]string{true: "4", false: "0"}[outcome == "paid"]})
		b.expectBooks(map[string]string{"melted": map[bool]string{true: "6", false: "0"}[outcome == "paid"]})
	}
}

func TestPartsThatFallShortFailTogether(t *testing.T) {
	a, b := joined(t, `{"mpp":true}`, "")
	bill := a.text("invoice", object{"amount": 10})
	ask := func(c client, request string) {
		t.Helper()
		c.expect(400, 20000, "/v1/melt/quote/bolt11", object{"request": request, "unit": "sat", "options": partOf(1000)["options"]})
	}
	ask(b, bill)
	ask(a, a.lockedQuote(bolt11, 10).Request)
	expectEqual(t, "info", a.nut("15")+b.nut("15"), `{"methods":[{"method":"bolt11","unit":"sat"}]}null`)

	b.control("configure", object{"mpp": true})
	a.ok("/v1/melt/bolt11", a.meltTo(bolt11, bill, partOf(4000)))
	a.advance(59)
	b.ok("/v1/melt/bolt11", b.meltTo(bolt11, bill, partOf(5999)))
	a.control("settle", object{"invoice": bill, "outcome": "paid"})
	expectEqual(t, "short", b.paid(bill), "PENDING 0 0")
	a.advance(1)
	b.expectBooks(map[string]string{"pending": "0", "melted": "0"})
	a.expectBooks(map[string]string{"pending": "0", "melted": "0"})
}

func TestAliasOutlivesTheFirstURL(t *testing.T) {
	mint := must(New(`{"basePath":"/Bitcoin"}`))
	first := client{t, mint, must(mint.Listen(0))}
	second := client{t, mint, first.text("alias", nil)}
	defer second.control("closeUrl", object{"url": second.url})
	keys := first.ok("/v1/keys", nil).text
	first.control("closeUrl", object{"url": first.url})
	if _, err := first.try("/v1/keys", nil); err == nil {
		t.Error("the closed URL answers")
	}
	expectEqual(t, "keys", string(second.ok("/v1/keys", nil).text), string(keys))
}
