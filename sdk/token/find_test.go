package token_test

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"nutveil/sdk/fault"
	"nutveil/sdk/token"
	"nutveil/tests/testkit"
)

// inEveryForm runs check on cashuA and cashuB, with each of the three lengths of padding.
func inEveryForm(check func(text string, want token.Token)) {
	for extra := range 3 {
		want := sample(2)
		want.Memo += strings.Repeat("!", extra)
		check(testkit.Must(token.Encode(want)), want)
		check(asV3(want), want)
	}
}

func TestPastedTokens(t *testing.T) {
	inEveryForm(func(text string, want token.Token) {
		padded := text + strings.Repeat("=", (4-(len(text)-6)%4)%4)
		standard := strings.NewReplacer("-", "+", "_", "/").Replace(padded)
		if standard == padded {
			t.Fatal("the sample is the same in both alphabets")
		}
		for name, pasted := range map[string]string{
			"padded":                padded,
			"standard alphabet":     standard,
			"wrapped":               testkit.Wrap(padded, 76, "\r\n"),
			"wrapped in the prefix": testkit.Wrap(text, 4, "\n  "),
			"quoted in a reply":     "> > " + testkit.Wrap(text, 60, "\n> > ") + "\n\nThanks",
			"invisible breaks":      testkit.Wrap(testkit.Wrap(text, 300, "\u00ad"), 1000, "\u200b"),
			"percent-encoded":       url.QueryEscape("cashu:" + standard),
			"encoded twice":         url.QueryEscape(url.QueryEscape(standard)),
			"byte-order mark":       "\ufeff" + text + "\u00a0\n",
			"UTF-16 read as UTF-8":  "\ufffd\ufffd" + testkit.Wrap(text, 1, "\x00") + "\x00",
			"chat":                  "Here is 100% of it, from my cashuBrowser 🥜 " + text + " have a nice day",
			"sentence":              "Take “" + text + "”.",
			"capitalised":           "C" + text[1:],
			"Markdown":              "_" + strings.NewReplacer("_", `\_`, "-", `\-`).Replace(text) + "_",
			"JSON":                  `{"text":"` + strings.ReplaceAll(testkit.Wrap(standard, 64, `\n`), "/", `\/`) + `\nbye"}`,
			"cashu:":                "cashu:" + text,
			"web+cashu:":            "web+cashu://" + text,
			"query":                 "https://wallet.example/?token=" + url.QueryEscape(padded) + "&from=chat",
			"fragment":              "https://wallet.example/#" + text,
			"path":                  "https://wallet.example/" + text + "/redeem",
			"labelled link":         "[" + text[:30] + "…](https://wallet.example/#" + text + ")",
			"twice":                 text + "\n" + standard,
		} {
			wantToken(t, text[:6]+" "+name, pasted, want)
		}
	})
}

func TestSeveralTokens(t *testing.T) {
	other := testkit.Must(token.Encode(sample(3)))
	inEveryForm(func(text string, _ token.Token) {
		for _, pasted := range []string{text + " and " + other, text + "\n" + other, other + text, text + " " + other[:200]} {
			testkit.Want(t, "two tokens", testkit.Err(token.Decode(pasted)), fault.InvalidToken, "more than one")
		}
	})
}

func TestCutOffTokens(t *testing.T) {
	inEveryForm(func(text string, _ token.Token) {
		for end := len(text) - 1; end > 6; end -= 1 + (len(text)-end)/16 {
			for _, after := range []string{"", "…", " wonderfulness"} {
				testkit.Want(t, fmt.Sprint(text[:6], " without ", len(text)-end, after), testkit.Err(token.Decode(text[:end]+after)), fault.InvalidToken, "cut off")
			}
		}
	})
}

func TestTextWithoutAToken(t *testing.T) {
	for _, text := range []string{"", "cashu", "cashuB", "cashuC123", "creqAo2F0", testkit.Invoice("lnbc1u")} {
		testkit.Want(t, text, testkit.Err(token.Decode(text)), fault.InvalidToken, "no Cashu token")
	}
}
