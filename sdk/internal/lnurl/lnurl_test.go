package lnurl_test

import (
	"net/netip"
	"net/url"
	"strings"
	"testing"

	"github.com/btcsuite/btcd/btcutil/bech32"

	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/lnurl"
	"nutveil/tests/testkit"
)

const (
	// example is that of LUD-01.
	example  = "LNURL1DP68GURN8GHJ7UM9WFMXJCM99E3K7MF0V9CXJ0M385EKVCENXC6R2C35XVUKXEFCV5MKVV34X5EKZD3EV56NYD3HXQURZEPEXEJXXEPNXSCRVWFNV9NXZCN9XQ6XYEFHVGCXXCMYXYMNSERXFQ5FNS"
	endpoint = "https://pay.example/.well-known/lnurlp/ann"
)

func encode(url string) string { return testkit.Must(bech32.EncodeFromBase256("lnurl", []byte(url))) }

func terms(changes map[string]any) string {
	fields := map[string]any{
		"tag": "payRequest", "callback": "https://other.example/cb?k=1#top", "minSendable": 1000, "maxSendable": 2_000_500,
		"metadata": `[["text/identifier","ann@pay.example"],["x",7],["text/plain","Pay\nAnn"]]`,
	}
	for key, value := range changes {
		fields[key] = value
	}
	return testkit.JSON(fields)
}

func TestEndpoint(t *testing.T) {
	for text, want := range map[string]string{
		example:                         "https://service.com/api?q=3fc3645b439ce8e7f2553a69e5267081d96dcd340693afabe04be7b0ccd178df",
		" Lightning:Ann@Pay.Example\n":  endpoint,
		"_+tip@a.onion":                 "http://a.onion/.well-known/lnurlp/_+tip",
		"ann@127.0.0.1:8080":            "http://127.0.0.1:8080/.well-known/lnurlp/ann",
		"lnurl1@localhost.example":      "https://localhost.example/.well-known/lnurlp/lnurl1",
		"LNURLP://pay.example/Ann?a=B#": "https://pay.example/Ann?a=B",
		encode("http://[::1]:1/p"):      "http://[::1]:1/p",
	} {
		if got, err := lnurl.Endpoint(text); got != want {
			t.Errorf("%q: got %q (%v), want %q", text, got, err, want)
		}
	}
	for code, texts := range map[fault.Code][]string{
		fault.InvalidAddress: {
			"", "ann", "@pay.example", "ann@", "ann@pay", "..@pay.example", "a/b@pay.example", "a@b@pay.example", "ann@pay.example/x",
			"ann@pay.example?x", "änn@pay.example", "\u212aim@pay.example", "ann@päy.example", "a b@pay.example", example[:len(example)-1],
		},
		fault.InvalidURL:    {encode("http://pay.example"), encode("https://u:p@pay.example"), encode("javascript:1"), encode("https://pay.example/\xff"), "lnurlp://"},
		fault.Unsupported:   {"lnurlw://pay.example/w", "keyauth://pay.example", encode("https://pay.example?tag=login&k1=00")},
		fault.LimitExceeded: {strings.Repeat("a", lnurl.MaxTextBytes) + "@pay.example"},
	} {
		for _, text := range texts {
			testkit.Want(t, text, testkit.Err(lnurl.Endpoint(text)), code)
		}
	}
}

func TestTerms(t *testing.T) {
	want := lnurl.Terms{Callback: "https://other.example/cb?k=1", MinMsat: 1000, MaxMsat: 2_000_500, Description: "Pay Ann"}
	for _, reply := range []string{"\ufeff" + terms(nil), terms(map[string]any{"minSendable": "1000", "status": "OK"}), strings.Replace(terms(nil), ":1000", ":1000.0", 1)} {
		if got, err := lnurl.ParseTerms(endpoint, reply); got != want {
			t.Errorf("%s: got %+v (%v)", reply, got, err)
		}
	}
	for callback, url := range map[string]string{"/cb": "/cb?amount=1000", "/cb?": "/cb?amount=1000", "/cb?amount=9&k=1": "/cb?k=1&amount=1000"} {
		if got, err := (lnurl.Terms{Callback: callback, MinMsat: 1000, MaxMsat: 1000}).InvoiceURL(1000); got != url {
			t.Errorf("%s: got %s (%v)", callback, got, err)
		}
	}
	for _, msat := range []amount.Amount{0, 999, 2_000_501} {
		testkit.Want(t, msat.String(), testkit.Err(want.InvoiceURL(msat)), "amount-out-of-range", "from 1 to 2000.5 sat")
	}
}

func TestBadTerms(t *testing.T) {
	for _, c := range []struct {
		reply string
		code  fault.Code
		words string
	}{
		{"<html>", fault.InvalidReply, "JSON object"},
		{terms(nil)[:50], fault.InvalidReply, "cut off"},
		{`{"a":` + strings.Repeat("[", 100), fault.InvalidReply, "nested"},
		{"{}", fault.InvalidReply, "not that of"},
		{terms(map[string]any{"callback": 1}), fault.InvalidReply, "callback"},
		{terms(map[string]any{"maxSendable": 999}), fault.InvalidReply, "range"},
		{terms(map[string]any{"minSendable": nil}), fault.InvalidReply, "range"},
		{terms(map[string]any{"minSendable": -1}), fault.InvalidReply, "range"},
		{terms(map[string]any{"minSendable": 1.5}), fault.InvalidReply, "range"},
		{terms(map[string]any{"tag": "withdrawRequest"}), fault.Unsupported, "withdrawing"},
		{`{"tag":7,"status":"ERROR","reason":"No\nsuch user` + strings.Repeat("!", 500) + `"}`, fault.PayeeRefused, "No such user" + strings.Repeat("!", 188) + "…"},
		{`{"status":"error","reason":{}}`, fault.PayeeRefused, "no reason"},
		{terms(nil) + strings.Repeat(" ", lnurl.MaxReplyBytes), fault.LimitExceeded, "1 MiB"},
	} {
		testkit.Want(t, c.words, testkit.Err(lnurl.ParseTerms(endpoint, c.reply)), c.code, c.words)
		if refused := lnurl.Refusal(c.reply) != nil; refused != (c.code == fault.PayeeRefused) {
			t.Errorf("%s: Refusal gives %v", c.words, refused)
		}
	}
}

func TestACallbackStaysOutsideUnlessItsEndpointIsInside(t *testing.T) {
	parse := func(endpoint, callback string) error {
		return testkit.Err(lnurl.ParseTerms(endpoint, terms(map[string]any{"callback": callback})))
	}
	for _, inside := range []string{"http://localhost:1", "https://A.LocalHost./", "https://127.9.9.9", "http://[::1]", "https://10.0.0.1", "https://172.31.0.1", "https://192.168.1.1", "https://router", "https://nas.local"} {
		testkit.Want(t, inside, parse(endpoint, inside), fault.InvalidReply, "this device or its network")
		testkit.Want(t, inside, parse("http://a.onion", inside), fault.InvalidReply, "this device or its network")
		testkit.Want(t, inside, parse("http://127.0.0.1:1", inside), testkit.OK)
	}
	for _, never := range []string{
		"", "/cb", "http://pay.example", "http://localhost.example", "ftp://pay.example", "https://u@pay.example", `https://localhost\.pay.example`,
		"https://127.1", "https://0x7f.0.0.1", "https://0177.0.0.1", "https://2130706433", "https://0.0.0.0", "https://[::ffff:7f00:1]", "https://[0::1]",
		"https://%6cocalhost", "https://ｌocalhost", "https://local\thost", "https:///localhost", "https://pay.example:65536", "https://pay.example/" + strings.Repeat("a", 4096),
	} {
		testkit.Want(t, never, parse("http://localhost", never), fault.InvalidReply, "callback")
	}
	for _, outside := range []string{"http://a.onion/cb", "https://203.0.113.7:8443", "https://[2001:db8::1]/cb", "https://pay.example/ann@home"} {
		testkit.Want(t, outside, parse(endpoint, outside), testkit.OK)
	}
}

func TestInvoice(t *testing.T) {
	reply := func(invoice string) string { return `{"routes":[],"pr":"` + invoice + `"}` }
	invoice := testkit.Invoice("lnbc210n")
	if got, err := lnurl.ParseInvoice(reply(strings.ToUpper(invoice)), 21_000); got.Text != invoice {
		t.Errorf("got %v (%v)", got, err)
	}
	for text, words := range map[string]string{
		testkit.Invoice("lnbc210010p"): "for 21.001 sat, not the 21", testkit.Invoice("lnbc200n"): "for 20 sat", testkit.Invoice("lnbc"): "for 0 sat",
		invoice[:100]: "no valid", "": "no valid",
	} {
		testkit.Want(t, words, testkit.Err(lnurl.ParseInvoice(reply(text), 21_000)), fault.InvalidReply, words)
	}
	testkit.Want(t, "an error", testkit.Err(lnurl.ParseInvoice(`{"status":"ERROR","reason":"Asleep"}`, 1)), fault.PayeeRefused, "Asleep")
}

// FuzzPayee requires named errors, and URLs that the standard library also reads as safe.
func FuzzPayee(f *testing.F) {
	f.Add("ann@pay.example", terms(nil))
	f.Add("lnurlp://[2001:db8::1]:80/a?b", `{"status":"ERROR","reason":"x"}`)
	f.Add(example, `{"pr":"`+testkit.Invoice("lnbc210n")+`"}`)
	f.Fuzz(func(t *testing.T, text, reply string) {
		check := func(link string, outside bool, err error) {
			if err != nil && fault.CodeOf(err) == "" {
				t.Fatalf("an unnamed error: %v", err)
			}
			u, unread := url.Parse(link)
			if err != nil || unread != nil {
				return
			}
			host := strings.TrimSuffix(strings.ToLower(u.Hostname()), ".")
			ip, _ := netip.ParseAddr(host)
			loopback := ip.IsLoopback() || strings.HasSuffix("."+host, ".localhost")
			if u.User != nil || u.Scheme != "https" && !loopback && !strings.HasSuffix(host, ".onion") || outside && (loopback || ip.IsPrivate()) {
				t.Fatalf("%q is taken", link)
			}
		}
		link, err := lnurl.Endpoint(text)
		check(link, false, err)
		for _, reply := range []string{reply, terms(map[string]any{"callback": "https://" + text})} {
			read, err := lnurl.ParseTerms(endpoint, reply)
			if err == nil {
				link, err = read.InvoiceURL(read.MinMsat)
			}
			check(link, true, err)
		}
		if invoice, err := lnurl.ParseInvoice(reply, 21_000); fault.CodeOf(err) == "" && invoice.Millisats != 21_000 {
			t.Fatalf("got %v (%v)", invoice, err)
		}
	})
}
