package mint_test

import (
	"net/url"
	"strings"
	"testing"

	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/mint"
	"nutveil/tests/testkit"
)

var invoice = testkit.Invoice("lnbc210n")

func TestPastedInvoices(t *testing.T) {
	for _, pasted := range []string{
		invoice,
		"lightning:" + invoice,
		"lightning://" + invoice,
		strings.ToUpper("lightning:" + invoice),
		"bitcoin:bc1qexample?amount=0.00000021&lightning=" + invoice + "&label=Lunch",
		strings.ToUpper("bitcoin:?lightning=" + invoice),
		"https://pay.example/?uri=" + url.QueryEscape("lightning:"+invoice),
		"\ufeffPlease pay\u00a0" + testkit.Wrap(invoice, 40, "\r\n> ") + " and smile",
		"[" + invoice[:20] + "…](lightning:" + invoice + ")",
		invoice + "\n" + strings.ToUpper(invoice),
		invoice + strings.Repeat(" ", mint.MaxInvoiceBytes-len(invoice)),
	} {
		if got, err := mint.FindInvoice(pasted); got != (mint.Invoice{Text: invoice, Millisats: 21_000}) {
			t.Errorf("%.60q: got %v, %v", pasted, got, err)
		}
	}
}

func TestRefusedInvoices(t *testing.T) {
	for pasted, words := range map[string]string{
		"":                                      "no Lightning invoice",
		"user@pay.example":                      "no Lightning invoice",
		testkit.Invoice("lnurl"):                "no Lightning invoice",
		invoice[:len(invoice)-1]:                "cut off",
		invoice + "q":                           "cut off",
		strings.Replace(invoice, "210", "9", 1): "mistyped",
		testkit.Invoice("lnbc15p"):              "mistyped",
		testkit.Invoice("lnbc2mu"):              "mistyped",
		testkit.Invoice("lnbc184467441"):        "mistyped",
		invoice + " " + testkit.Invoice("lnbc"): "more than one",
	} {
		testkit.Want(t, pasted, testkit.Err(mint.FindInvoice(pasted)), fault.InvalidInvoice, words)
	}
	testkit.Want(t, "too long", testkit.Err(mint.FindInvoice(strings.Repeat(" ", mint.MaxInvoiceBytes+1))), fault.LimitExceeded)
}

func TestInvoiceAmounts(t *testing.T) {
	for prefix, want := range map[string][2]amount.Amount{
		"lnbc": {}, "lnbc1": {1e11, 1e8}, "lntb20m": {2e9, 2e6}, "lntbs2500u": {25e7, 25e4}, "lnbcrt11n": {1100, 2}, "lnbc10p": {1, 1},
		"lnbc184467440": {184467440e11, 184467440e8},
	} {
		got := testkit.Must(mint.FindInvoice(testkit.Invoice(prefix)))
		msat, _ := got.In("msat")
		sat, _ := got.In("sat")
		if _, priced := got.In("usd"); [2]amount.Amount{msat, sat} != want || priced {
			t.Errorf("%s: %d msat, %d sat", prefix, msat, sat)
		}
	}
}

func TestAnInvoiceTellsWhenItWasMade(t *testing.T) {
	// The start of BOLT 11's examples, which it dates so.
	if got := (mint.Invoice{Text: "lnbc2500u1pvjluezsp5zyg3"}).CreatedAt(); got != 1496314658 {
		t.Errorf("got %d", got)
	}
}
