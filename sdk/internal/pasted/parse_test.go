package pasted_test

import (
	"strings"
	"testing"

	"nutveil/sdk/fault"
	"nutveil/sdk/internal/pasted"
	"nutveil/sdk/token"
	"nutveil/tests/testkit"
)

func TestFindsEachKindAsPasted(t *testing.T) {
	for _, item := range append([]pasted.Item{address, mint}, encoded...) {
		for _, around := range []string{
			"$", "\ufeff $\r\n", `"$"`, "<$>", "“$”", "'$'", "`$`", "**$**", "⚡$⚡", "Here: $. Thanks a lot!", "$ and $", "($)", "请付款：$。", `{"to":"$"}`, "\u200e$\u200b", "$\nsee you at 3",
		} {
			want(t, strings.ReplaceAll(around, "$", item.Text), item)
		}
		want(t, "\xff\xfe"+strings.Join(strings.Split(item.Text, ""), "\x00")+"\x00", item)
		want(t, hide("🥜", item.Text), item)
		want(t, "For you "+hide("❤️", item.Text+"\n")+"enjoy ❤️", item)
	}
	for _, item := range encoded {
		for _, text := range []string{
			testkit.Wrap(item.Text, 20, "\r\n> ") + " and thanks",
			"https://wallet.example/#/pay?to=" + escape(item.Text) + "&from=ann@home.example",
			"[" + item.Text[:14] + "…](https://wallet.example/" + item.Text + ")",
			"Ask cashuBot or ann@home.example at https://shop.example for lnbc or bc1: " + item.Text,
			"lightning:" + item.Text,
		} {
			want(t, text, item)
		}
	}
	for _, item := range []pasted.Item{requestB, invoice, offer, lnurl, segwit, address} {
		want(t, "LIGHTNING:"+strings.ToUpper(item.Text), item)
		want(t, strings.ToUpper(item.Text[:1])+strings.ToLower(item.Text[1:]), item)
	}
	want(t, "C"+cash.Text[1:]+strings.Repeat(" word", pasted.MaxTextBytes), cash)
}

func TestDecodeFindsAHiddenToken(t *testing.T) {
	if got, err := token.Decode("A tip " + hide("☕️", cash.Text)); err != nil || got.Memo != sent.Memo {
		t.Errorf("got %v (%v)", got, err)
	}
}

func TestADamagedItemIsNothingElse(t *testing.T) {
	codes := map[pasted.Kind]fault.Code{
		pasted.Token: fault.InvalidToken, pasted.PaymentRequest: fault.InvalidRequest, pasted.Invoice: fault.InvalidInvoice,
		pasted.Offer: fault.InvalidInvoice, pasted.LNURL: fault.InvalidAddress, pasted.BitcoinAddress: fault.InvalidAddress,
	}
	for _, item := range encoded {
		shortest := 10
		if item.Text == legacy.Text {
			shortest = 24
		}
		for end := shortest; end < len(strings.TrimRight(item.Text, "=")); end++ {
			for _, around := range []string{"$", "https://wallet.example/$", "https://wallet.example/#$", "$ from ann@home.example"} {
				text := strings.Replace(around, "$", item.Text[:end], 1)
				testkit.Want(t, text, refuse(text), codes[item.Kind], "cut off")
			}
		}
	}
	for _, item := range []pasted.Item{requestB, invoice, lnurl, segwit, legacy} {
		for at := 12; at < len(item.Text); at++ {
			if item.Text[at] != '7' {
				text := item.Text[:at] + "7" + item.Text[at+1:]
				testkit.Want(t, text, refuse(text), codes[item.Kind])
			}
		}
	}
	testkit.Want(t, "beside an address", refuse(segwit.Text+" or "+invoice.Text[:50]), fault.InvalidInvoice)
	testkit.Want(t, "hidden", refuse(hide("🥜", cash.Text[:50])), fault.InvalidToken)
}

func TestAddressesAndMints(t *testing.T) {
	for text, name := range map[string]string{
		"₿Ann@Pay.Example": "ann@pay.example", "_@pay.example": "_@pay.example", "_ann@pay.example_": "ann@pay.example",
		"ann%40pay.example": "ann@pay.example", `ann\_b@pay.example`: "ann_b@pay.example", "an\u200bn@pay.example": "ann@pay.example",
		"cashuBot@pay.example": "cashubot@pay.example", "lnbc21forever@pay.example": "lnbc21forever@pay.example",
		"See https://shop.example, [pay](lightning:ann@pay.example)": "ann@pay.example",
		"[ann@pay.example](mailto:ann@pay.example)":                  "ann@pay.example",
	} {
		want(t, text, pasted.Item{Kind: pasted.LightningAddress, Text: name})
	}
	for text, url := range map[string]string{
		"Mint.Example/Bitcoin/": "https://mint.example/Bitcoin", "localhost:3338": "http://localhost:3338", "a.onion": "http://a.onion",
		"HTTPS://Mint.Example/": "https://mint.example", "http://[::1]:3338": "http://[::1]:3338", "https://cashubrothers.example": "https://cashubrothers.example",
		"https://mint.example/ann@pay.example": "https://mint.example/ann@pay.example", "https://bc1quickmint.example": "https://bc1quickmint.example",
		"https://wallet.example/?mint=" + escape(mint.Text): mint.Text,
	} {
		want(t, text, pasted.Item{Kind: pasted.Mint, Text: url})
	}
	for _, text := range []string{"lnurlp://pay.example/.well-known/lnurlp/ann", "https://pay.example/.well-known/lnurlp/ann"} {
		want(t, text, pasted.Item{Kind: pasted.LNURL, Text: "lnurlp://pay.example/.well-known/lnurlp/ann"})
	}
	for code, texts := range map[fault.Code][]string{
		fault.UnknownText: {
			"", " \n", "hello", "1.5", "21", "🥜", "see mint.example", "mailto:ann@pay.example", "https://shop.example/?from=ann@pay.example",
			"shop.example/?from=ann@pay.example", "ftp://ann@pay.example", "Bitcoin: soon", testkit.Digest("a hash"),
			"ann@pay.example bob@pay.example", "ann@pay.example " + mint.Text, invoice.Text + " " + segwit.Text, cash.Text + " " + invoice.Text,
		},
		fault.InvalidAddress: {"émile@pay.example", "müller@pay.example", "\xe9mile@pay.example", "o'brien@pay.example", "ann@pay.examplé", "ann@pay"},
		fault.InvalidURL:     {"http://mint.example", "https://ann@pay.example", "https://mint.example:x"},
		fault.Unsupported:    {"lnurlw://pay.example/w"},
	} {
		for _, text := range texts {
			testkit.Want(t, text, refuse(text), code)
		}
	}
}

func TestInvoiceFields(t *testing.T) {
	for prefix, network := range map[string]string{"lnbc": "bitcoin", "lntb1u": "testnet", "lntbs1u": "signet", "lnbcrt": "regtest"} {
		if got, err := pasted.Parse(testkit.Invoice(prefix)); got.Network != network {
			t.Errorf("%s: got %v (%v)", prefix, got, err)
		}
	}
}

func TestLimitsAreRefusedCheaply(t *testing.T) {
	testkit.Want(t, "the longest text", refuse(invoice.Text+strings.Repeat(" ", pasted.MaxTextBytes-len(invoice.Text))), testkit.OK)
	for _, text := range []string{
		invoice.Text + strings.Repeat(" ", pasted.MaxTextBytes), strings.Repeat("a", token.MaxTextBytes+1),
		strings.Repeat("lno1 ", 3000), strings.Repeat("creqb1 ", 2000), strings.Repeat("bitcoin:a ", 2000),
		"bitcoin:?" + strings.Repeat("bc="+legacy.Text+"&", 400),
	} {
		var err error
		if used := testkit.Allocated(func() { err = refuse(text) }); used > 8<<20 {
			t.Errorf("%s: %d bytes allocated", text[:20], used)
		}
		testkit.Want(t, text[:20], err, fault.LimitExceeded)
	}
	for _, text := range []string{strings.Repeat("1 ", 10_000), "bitcoin:a?label=" + strings.Repeat("a\n", 9000), strings.Repeat("a@b ", 5000), strings.Repeat("bitcoin%3a", 2000)} {
		if used := testkit.Allocated(func() { _ = refuse(text) }); used > 8<<20 {
			t.Errorf("%s: %d bytes allocated", text[:20], used)
		}
	}
}

// FuzzParse requires a named error, or items whose own texts are read as the same items.
func FuzzParse(f *testing.F) {
	for _, item := range append([]pasted.Item{address, mint}, encoded...) {
		f.Add("see " + item.Text)
	}
	f.Add(hide("🥜", "bitcoin:"+segwit.Text+"?amount=0.1&label=a%20b&lno="+offer.Text))
	f.Add("https://a.example/?mint=https%3A%2F%2Fb.example lnurlp://c.example/d bitcoin:?lightning=a@b.example&amount=1\n2")
	f.Fuzz(func(t *testing.T, text string) {
		first, err := pasted.Parse(text)
		if err != nil {
			if fault.CodeOf(err) == "" {
				t.Fatalf("an unnamed error: %v", err)
			}
			return
		}
		for _, item := range append(first.Others, first) {
			if again, err := pasted.Parse(item.Text); again.Kind != item.Kind || again.Text != item.Text {
				t.Fatalf("%+v came back as %+v (%v)", item, again, err)
			}
		}
	})
}
