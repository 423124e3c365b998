package wire_test

import (
	"net/url"
	"strings"
	"testing"

	"nutveil/sdk/amount"
	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
	"nutveil/tests/testkit"
)

func read(text string) error {
	var parsed struct {
		Count      int
		Signatures []ecash.Signature
		Keys       map[amount.Amount]string
	}
	return wire.Reply("reply", text, &parsed)
}

func TestBrokenRepliesAreNamed(t *testing.T) {
	secret := testkit.Digest("secret")
	for text, words := range map[string]string{
		"":                                 "not a JSON object",
		"[]":                               "not a JSON object",
		"\n<!DOCTYPE html>":                "HTML",
		`{"x":"` + secret:                  "cut off",
		`{"x":` + secret + `}`:             "not valid JSON",
		`{} {}`:                            "not valid JSON",
		`{"count":"` + secret + `"}`:       `wrong type at "Count"`,
		`{"keys":{"` + secret + `":""}}`:   "amount",
		`{"signatures":[{"amount":-1.5}]}`: "amount",
	} {
		testkit.Want(t, text, read(text), fault.InvalidReply, words)
	}
	testkit.Want(t, "a byte-order mark, and brackets in a string", read("\ufeff {\"x\":\"\\\"}"+strings.Repeat("[", 99)+"\"}\n"), testkit.OK)
}

func TestReplyLimits(t *testing.T) {
	for _, limit := range []struct {
		name  string
		most  int
		code  fault.Code
		reply func(n int) string
	}{
		{"bytes", wire.MaxReplyBytes, fault.LimitExceeded, func(n int) string { return `{"x":"` + strings.Repeat("x", n-8) + `"}` }},
		{"depth", wire.MaxDepth, fault.InvalidReply, func(n int) string { return strings.Repeat(`{"x":`, n) + "0" + strings.Repeat("}", n) }},
		{"values", wire.MaxValues, fault.InvalidReply, func(n int) string { return `{"x":` + testkit.List("0", n) + `}` }},
	} {
		testkit.Want(t, "at the limit on "+limit.name, read(limit.reply(limit.most)), testkit.OK)
		testkit.Want(t, "over the limit on "+limit.name, read(limit.reply(limit.most+1)), limit.code)
	}
}

func TestHostileRepliesTakeBoundedMemory(t *testing.T) {
	for _, count := range []int{wire.MaxValues, wire.MaxReplyBytes / 4} {
		reply := `{"signatures":` + testkit.List("{}", count) + `}`
		if used := testkit.Allocated(func() { _ = read(reply) }); used > 32<<20 {
			t.Errorf("%d empty signatures take %d MiB", count, used>>20)
		}
	}
}

func TestEscapeAgreesWithTheStandardLibrary(t *testing.T) {
	for c := range 256 {
		text := string([]byte{'a', byte(c)})
		if want := strings.ReplaceAll(url.QueryEscape(text), "+", "%20"); wire.Escape(text) != want {
			t.Errorf("%q: got %q, want %q", text, wire.Escape(text), want)
		}
	}
}

func TestClip(t *testing.T) {
	for text, want := range map[string]string{"abcd": "abcd", "abcde": "abcd…", "abcé": "abc…", "a\n\x1bb": "a  b"} {
		if got := wire.Clip(text, 4); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}
