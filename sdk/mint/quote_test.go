package mint_test

import (
	"maps"
	"strings"
	"testing"

	"nutveil/sdk/fault"
	"nutveil/sdk/mint"
	"nutveil/tests/testkit"
)

type object = map[string]any

var asked = mint.Quote{Unit: "sat", Amount: 21, PublicKey: testkit.Keys[1]}

// quoteReply returns the honest reply to asked, with some fields replaced.
func quoteReply(changes object) string {
	reply := object{"quote": "id", "request": invoice, "unit": "sat", "amount": 21, "state": "UNPAID", "pubkey": asked.PublicKey, "expiry": nil}
	maps.Copy(reply, changes)
	return testkit.JSON(reply)
}

func TestAQuoteMustRepeatWhatWasAsked(t *testing.T) {
	for _, change := range []object{
		{"quote": nil}, {"quote": ".."}, {"quote": strings.Repeat("q", 257)},
		{"amount": 22}, {"amount": -21}, {"amount": 21.5}, {"fee_reserve": "18446744073709551616"},
		{"request": nil}, {"request": testkit.Invoice("lnbc220n")}, {"request": testkit.Invoice("lnbc")}, {"request": strings.Repeat("x", mint.MaxInvoiceBytes+1)},
		{"pubkey": nil}, {"pubkey": testkit.Keys[2]}, {"state": nil}, {"state": "SETTLED"}, {"state": 1},
	} {
		testkit.Want(t, testkit.JSON(change), testkit.Err(mint.ParseQuote(quoteReply(change), asked)), fault.InvalidReply)
	}
	for _, change := range []object{{"quote": strings.Repeat("q", 256)}, {"amount": nil, "unit": nil}, {"unit": "SAT", "pubkey": strings.ToUpper(asked.PublicKey)}} {
		if q, err := mint.ParseQuote(quoteReply(change), asked); q.Amount != 21 || q.Unit != "sat" || q.PublicKey != asked.PublicKey {
			t.Errorf("%v: got %+v, %v", change, q, err)
		}
	}
	testkit.Want(t, "unit", testkit.Err(mint.ParseQuote(quoteReply(object{"unit": "usd"}), asked)), fault.WrongUnit, "usd")
	testkit.Want(t, "a lock not asked for", testkit.Err(mint.ParseQuote(quoteReply(nil), mint.Quote{Unit: "sat", Amount: 21})), fault.InvalidReply, "locked")
}

func TestLaterRepliesAboutAQuote(t *testing.T) {
	known := testkit.Must(mint.ParseQuote(quoteReply(nil), asked))
	for reply, want := range map[string]mint.QuoteState{
		`{"state":"paid"}`: mint.Paid, `{"state":"PENDING","paid":true}`: mint.Pending, `{"state":"FAILED"}`: mint.Unpaid, `{"state":"UNKNOWN"}`: mint.Pending,
		`{"paid":true}`: mint.Paid, `{"paid":false}`: mint.Unpaid,
		`{"amount_paid":0}`: mint.Unpaid, `{"amount_paid":21}`: mint.Paid, `{"amount_paid":21,"amount_issued":21}`: mint.Issued,
	} {
		if q, err := mint.ParseQuote(reply, known); q.State != want || q.ID != known.ID || q.PublicKey != known.PublicKey {
			t.Errorf("%s: got %+v, %v", reply, q, err)
		}
	}
	for _, change := range []object{{"quote": "other"}, {"request": testkit.Invoice("lntb210n")}, {"pubkey": testkit.Keys[2]}} {
		testkit.Want(t, testkit.JSON(change), testkit.Err(mint.ParseQuote(quoteReply(change), known)), fault.InvalidReply)
	}
}

func TestQuoteRequests(t *testing.T) {
	if body, _ := mint.MintQuoteBody(mint.Quote{Unit: "sat", Amount: 1<<53 + 1}, ""); body != `{"amount":9007199254740993,"unit":"sat"}` {
		t.Errorf("sent %s", body)
	}
	testkit.Want(t, "longest description", testkit.Err(mint.MintQuoteBody(asked, strings.Repeat("d", 639))), testkit.OK)
	testkit.Want(t, "longer description", testkit.Err(mint.MintQuoteBody(asked, strings.Repeat("d", 640))), fault.LimitExceeded)

	if body, want, err := mint.MeltQuoteBody("LIGHTNING:"+strings.ToUpper(invoice), "sat"); body != `{"request":"`+invoice+`","unit":"sat"}` || want.Amount != 21 {
		t.Errorf("sent %s for %d, %v", body, want.Amount, err)
	}
	_, _, err := mint.MeltQuoteBody(testkit.Invoice("lnbc"), "sat")
	testkit.Want(t, "no amount", err, fault.InvalidInvoice, "no amount")

	if path, _ := mint.QuotePath("mint", "../a?b#"); path != "/v1/mint/quote/bolt11/..%2Fa%3Fb%23" {
		t.Errorf("asks %s", path)
	}
	testkit.Want(t, "dots", testkit.Err(mint.QuotePath("mint", "..")), fault.InvalidArgument)
}

func TestAFractionOfASatMayBeRoundedEitherWayOnce(t *testing.T) {
	fractional := testkit.Invoice("lnbc1005n")
	reply := func(amount int) string {
		return quoteReply(object{"request": fractional, "amount": amount, "pubkey": nil})
	}
	_, want, _ := mint.MeltQuoteBody(fractional, "sat")
	for amount, code := range map[int]fault.Code{99: fault.InvalidReply, 100: testkit.OK, 101: testkit.OK, 102: fault.InvalidReply} {
		testkit.Want(t, testkit.JSON(amount), testkit.Err(mint.ParseQuote(reply(amount), want)), code)
	}
	for shown, other := range map[int]int{100: 101, 101: 100} {
		quote := testkit.Must(mint.ParseQuote(reply(shown), want))
		testkit.Want(t, "the same later", testkit.Err(mint.ParseQuote(reply(shown), quote)), testkit.OK)
		testkit.Want(t, "another later", testkit.Err(mint.ParseQuote(reply(other), quote)), fault.InvalidReply)
	}
	topUp := mint.Quote{Unit: "sat", Amount: 100}
	testkit.Want(t, "a top-up that costs more", testkit.Err(mint.ParseQuote(reply(100), topUp)), fault.InvalidReply)
}

func TestAnOverpaidQuoteIsIssuedOnceItsAmountIs(t *testing.T) {
	for issued, want := range map[int]mint.QuoteState{0: mint.Paid, 20: mint.Paid, 21: mint.Issued} {
		reply := quoteReply(object{"state": "PAID", "amount_paid": 30, "amount_issued": issued})
		if got, err := mint.ParseQuote(reply, asked); got.State != want {
			t.Errorf("with %d issued: got %q, %v", issued, got.State, err)
		}
	}
}
