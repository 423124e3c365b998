package pasted_test

import (
	"strings"
	"testing"

	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/pasted"
	"nutveil/tests/testkit"
)

func with(item pasted.Item, msat amount.Amount, description string, others ...pasted.Item) pasted.Item {
	item.Millisats, item.Description, item.Others = msat, description, others
	return item
}

func TestURIOffersItsWaysBestFirst(t *testing.T) {
	uri := "bitcoin:" + legacy.Text + "?label=Shop&message=Tea%20%26%20%F0%9F%A5%9C&lno=" + offer.Text + "&amount=0.0025&bc=" + segwit.Text +
		"&lightning=" + lnurl.Text + "&req-lightning=" + invoice.Text + "&pj=https://shop.example/pj&creq=" + requestB.Text
	const msat, note = 250_000_000, "Tea & 🥜"
	all := with(requestB, 0, requestB.Description, invoice, offer, with(lnurl, msat, note), with(legacy, msat, note), with(segwit, msat, note))
	for _, text := range []string{
		uri, "Pay (" + uri + "), or " + invoice.Text, `<a href="` + strings.ReplaceAll(uri, "&", "&amp;") + `">` + legacy.Text + "</a>",
		"https://wallet.example/?uri=" + escape(uri) + "&x=1", "https://wallet.example/?uri=" + escape(escape(uri)), hide("🥜", uri), uri + "\n" + uri,
	} {
		want(t, text, all)
	}
	for width := 30; width < 90; width++ {
		want(t, testkit.Wrap(uri, width, "\r\n> ")+"\nThanks, Ann", all)
	}
}

func TestURIAmountsAreExact(t *testing.T) {
	uri := "bitcoin:" + segwit.Text
	for decimal, msat := range map[string]amount.Amount{
		"": 0, "0": 0, "50": 50e11, "20.3": 203e10, ".5": 5e10, "0.00000001": 1000, "0.00000000001": 1, "0.1000000000000000": 1e10,
		"20999999.99999999": 2_099_999_999_999_999_000, "0.29. Thanks": 29e9, "0.29\nThanks": 29e9, "0.2\n9&x": 29e9,
	} {
		want(t, uri+"?amount="+decimal, with(segwit, msat, ""))
	}
	for _, decimal := range []string{"0,5", "50,000.00", "1e-3", "-1", "+1", "1.2.3", "0x10", "1btc", "0.000000000001", "21000000.1", "184467440737095516160", "0.0\n1"} {
		testkit.Want(t, decimal, refuse(uri+"?amount="+decimal), fault.InvalidAmount)
	}
	want(t, strings.ToUpper(uri+"?amount=1"), with(segwit, 1e11, ""))
	want(t, "bitcoin://"+segwit.Text+"\n?amount=1", with(segwit, 1e11, ""))
	want(t, uri+"?label=My own shop&amount=1 is due", with(segwit, 1e11, "My own shop"))
	want(t, uri+"?label=Ann\nSee https://shop.example/?a=1&amount=5", with(segwit, 0, "Ann"))
	want(t, "["+uri+"]("+uri+"?amount=1)", with(segwit, 1e11, ""))
	want(t, "bitcoin:?amount=1&lightning=ann_b%40pay.example", with(address, 1e11, ""))
	want(t, "Bitcoin: "+segwit.Text, segwit)
}

func TestBadURIs(t *testing.T) {
	uri := "bitcoin:" + segwit.Text
	for text, code := range map[string]fault.Code{
		uri + "?req-pop=app%3A":                   fault.Unsupported,
		"bitcoin:?sp=sp1qq":                       fault.Unsupported,
		uri + "?amount=1&AMOUNT=1":                fault.InvalidAddress,
		uri[:20] + "?lightning=" + invoice.Text:   fault.InvalidAddress,
		"bitcoin:1A1z":                            fault.InvalidAddress,
		uri + "?lightning=" + invoice.Text[:100]:  fault.InvalidInvoice,
		uri + "?lightning=" + mint.Text:           fault.InvalidInvoice,
		uri + "?lno=x":                            fault.InvalidInvoice,
		uri + "?creq=" + requestB.Text[:30]:       fault.InvalidRequest,
		uri + "?amount=1 " + uri + "?amount=2":    fault.UnknownText,
		uri + "?amount=1 bitcoin:" + legacy.Text:  fault.UnknownText,
		uri + "?amount=1\nor " + invoice.Text:     fault.UnknownText,
		uri + "?label=Ann\n" + invoice.Text[:100]: fault.InvalidInvoice,
	} {
		testkit.Want(t, text, refuse(text), code)
	}
}
