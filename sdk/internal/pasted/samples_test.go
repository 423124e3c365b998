package pasted_test

import (
	"reflect"
	"strings"
	"testing"

	"nutveil/sdk/ecash"
	"nutveil/sdk/internal/creq"
	"nutveil/sdk/internal/pasted"
	"nutveil/sdk/token"
	"nutveil/tests/testkit"
)

// The examples of BOLT11, BOLT12, LUD-01 and BIP-173, and the address of the first block.
var (
	invoice = pasted.Item{
		Kind: pasted.Invoice, Millisats: 250_000_000, Network: "bitcoin", Description: "1 cup coffee", ExpiresAt: (1496314658 + 60) * 1000,
		Text: "lnbc2500u1pvjluezsp5zyg3zyg3zyg3zyg3zyg3zyg3zyg3zyg3zyg3zyg3zyg3zyg3zygspp5qqqsyqcyq5rqwzqfqqqsyqcyq5rqwzqfqqqsyqcyq5rqwzqfqypqdq5xysxxatsyp3k7enxv4jsxqzpu9qrsgquk0rl77nj30yxdy8j9vdx85fkpmdla2087ne0xh8nhedh8w27kyke0lp53ut353s06fv3qfegext0eh0ymjpf39tuven09sam30g4vgpfna3rh",
	}
	offer = pasted.Item{
		Kind: pasted.Offer, Millisats: 1_000_000, Network: "bitcoin", Description: "An example description",
		Text: "lno1pqps7sjqpgtyzm3qv4uxzmtsd3jjqer9wd3hy6tsw35k7msjzfpy7nz5yqcnygrfdej82um5wf5k2uckyypwa3eyt44h6txtxquqh7lz5djge4afgfjn7k4rgrkuag0jsd5xvxg",
	}
	lnurl = pasted.Item{
		Kind: pasted.LNURL,
		Text: "lnurl1dp68gurn8ghj7um9wfmxjcm99e3k7mf0v9cxj0m385ekvcenxc6r2c35xvukxefcv5mkvv34x5ekzd3ev56nyd3hxqurzepexejxxepnxscrvwfnv9nxzcn9xq6xyefhvgcxxcmyxymnserxfq5fns",
	}
	segwit = pasted.Item{Kind: pasted.BitcoinAddress, Text: "bc1qw508d6qejxtdg4y5r3zarvary0c5xw7kv8f3t4", Network: "bitcoin"}
	legacy = pasted.Item{Kind: pasted.BitcoinAddress, Text: "1A1zP1eP5QGefi2DMPTfTL5SLmv7DivfNa", Network: "bitcoin"}
)

var (
	address = pasted.Item{Kind: pasted.LightningAddress, Text: "ann_b@pay.example"}
	mint    = pasted.Item{Kind: pasted.Mint, Text: "https://mint.example:3338/Bitcoin"}

	asked    = creq.Request{ID: "a", Amount: 21, Unit: "sat", Description: "Tea???"}
	requestA = pasted.Item{Kind: pasted.PaymentRequest, Text: testkit.Must(asked.EncodeA()), Description: "Tea???", Request: &asked}
	requestB = pasted.Item{Kind: pasted.PaymentRequest, Text: testkit.Must(asked.EncodeB()), Description: "Tea???", Request: &asked}

	sent = token.Token{Mint: mint.Text, Unit: "sat", Memo: "???>>>", Proofs: []ecash.Proof{{Amount: 8, ID: testkit.ID, Secret: "s", C: "02" + testkit.Digest("C")}}}
	cash = pasted.Item{Kind: pasted.Token, Text: testkit.Must(token.Encode(sent)), Token: &sent}

	encoded = []pasted.Item{cash, requestA, requestB, invoice, offer, lnurl, segwit, legacy}
)

func want(t *testing.T, text string, item pasted.Item) {
	t.Helper()
	if got, err := pasted.Parse(text); err != nil || !reflect.DeepEqual(got, item) {
		t.Errorf("%q: got %s (%v), want %s", text, testkit.JSON(got), err, testkit.JSON(item))
	}
}

func refuse(text string) error { return testkit.Err(pasted.Parse(text)) }

// hide writes text as variation selectors after an emoji.
func hide(emoji, text string) string {
	for _, b := range []byte(text) {
		if b < 16 {
			emoji += string(0xfe00 + rune(b))
		} else {
			emoji += string(0xe0100 + rune(b) - 16)
		}
	}
	return emoji
}

func escape(text string) string {
	return strings.NewReplacer("%", "%25", ":", "%3A", "?", "%3F", "=", "%3D", "&", "%26", "@", "%40", "/", "%2F").Replace(text)
}
