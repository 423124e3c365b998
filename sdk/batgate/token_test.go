//go:build !wasm

package batgate

import (
	"encoding/base64"
	"encoding/json"
	"errors"
	"strings"
	"testing"
)

func TestHashToCurveMatchesNUT00(t *testing.T) {
	for last, want := range map[string]string{
		"\x00": "024cce997d3b518f739663b757deaec95bcd9473c30a14ac2fd04023a739d1a725",
		"\x01": "022e7158e11c9506f1aa4248bf531298daa7febd6194f003edcd9b93ade6253acf",
		"\x02": "026cdbe15362df59cd1dd3c9c11de8aedac2106eca69236ecd9fbe117af897be4f",
	} {
		if got := hashToCurve(strings.Repeat("\x00", 31) + last); got != want {
			t.Errorf("got %s; want %s", got, want)
		}
	}
}

func TestParseTokenReadsEveryBase64(t *testing.T) {
	// This secret needs the two characters in which the alphabets differ.
	want := token{ID: "000e479673849bf6", Secret: "???~~~", C: hashToCurve("C")}
	for _, encoding := range []*base64.Encoding{
		base64.StdEncoding, base64.RawStdEncoding, base64.URLEncoding, base64.RawURLEncoding,
	} {
		if got, err := parseToken(tokenPrefix + encoding.EncodeToString(encodeJSON(want))); err != nil || got != want {
			t.Errorf("got %v, %v", got, err)
		}
	}
}

func FuzzParseToken(f *testing.F) {
	f.Add(token{ID: "000e479673849bf6", Secret: "secret", C: hashToCurve("C")}.header())
	for _, text := range []string{``, `null`, `[[[[`, `{"id":1}`, `{"id":"00","secret":"\ud800","C":"` + hashToCurve("C") + `"}`} {
		f.Add(tokenPrefix + base64.StdEncoding.EncodeToString([]byte(text)))
	}
	f.Fuzz(func(t *testing.T, header string) {
		parsed, err := parseToken(header)
		if err != nil {
			if !errors.Is(err, ErrRefused) {
				t.Fatalf("got %v", err)
			}
			return
		}
		// The mint has to read the very BAT that the gate read.
		text, err := base64.URLEncoding.DecodeString(strings.TrimPrefix(parsed.header(), tokenPrefix))
		var forwarded token
		if err != nil || json.Unmarshal(text, &forwarded) != nil || forwarded != parsed {
			t.Fatalf("read %v, forwarded %v", parsed, forwarded)
		}
	})
}
