package token_test

import (
	"encoding/base64"
	"fmt"
	"slices"
	"strings"
	"testing"

	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/token"
	"nutveil/tests/testkit"
)

func TestLimits(t *testing.T) {
	proofs := func(n int) token.Token {
		many := plain()
		many.Proofs[0].Secret = "s"
		many.Proofs = slices.Repeat(many.Proofs, n)
		return many
	}
	nested := func(depth int) (value any) {
		for range depth - 1 {
			value = []any{value}
		}
		return value
	}
	decode := func(text string) error { return testkit.Err(token.Decode(text)) }
	text := written(nil, nil)
	for _, limit := range []struct {
		name string
		most int
		try  func(n int) error
	}{
		{"text", token.MaxTextBytes, func(n int) error { return decode(text + strings.Repeat(".", n-len(text))) }},
		{"memo", token.MaxMemoBytes, func(n int) error { return decode(written(object{"d": strings.Repeat("m", n)}, nil)) }},
		{"proofs written", token.MaxProofs, func(n int) error { return testkit.Err(token.Encode(proofs(n))) }},
		{"proofs in cashuA", token.MaxProofs, func(n int) error { return decode(asV3(proofs(n))) }},
		{"proofs in cashuB", token.MaxProofs, func(n int) error {
			return decode(written(object{"t": []object{{"i": []byte{0}, "p": slices.Repeat([]object{{"a": 1, "s": "s", "c": make([]byte, 33)}}, n)}}}, nil))
		}},
		{"depth in cashuB", wire.MaxDepth, func(n int) error { return decode(written(object{"x": nested(n)}, nil)) }},
		{"depth in cashuA", wire.MaxDepth, func(n int) error {
			return decode(cashuA(object{"x": nested(n), "token": []object{{"mint": "m", "proofs": plain().Proofs}}}))
		}},
	} {
		testkit.Want(t, "at the limit on "+limit.name, limit.try(limit.most), testkit.OK)
		testkit.Want(t, "over the limit on "+limit.name, limit.try(limit.most+1), fault.LimitExceeded)
	}
	long := plain()
	long.Proofs[0].Secret = strings.Repeat("s", token.MaxTextBytes*3/4)
	testkit.Want(t, "writing what could not be read", testkit.Err(token.Encode(long)), fault.LimitExceeded)
}

func TestDecodingIsLinear(t *testing.T) {
	for _, encode := range []func(token.Token) string{asV3, func(t token.Token) string { return testkit.Must(token.Encode(t)) }} {
		cost := func(count int) uint64 {
			text := testkit.Wrap(encode(sample(count)), 76, "\n")
			testkit.Must(token.Decode(text))
			return testkit.Allocated(func() { testkit.Must(token.Decode(text)) })
		}
		if usual, tenfold, hundredfold := cost(10), cost(100), cost(1000); tenfold > 13*usual || hundredfold > 13*tenfold {
			t.Errorf("10, 100 and 1000 proofs allocate %d, %d and %d bytes", usual, tenfold, hundredfold)
		}
	}
}

func TestHostileTextTakesBoundedMemory(t *testing.T) {
	emptyProofs := `{"token":[{"proofs":` + testkit.List("{}", wire.MaxValues) + `}]}`
	for name, text := range map[string]string{
		"prefixes":        strings.Repeat("cashuBo_", token.MaxTextBytes/8),
		"empty proofs":    strings.Repeat("cashuA"+base64.RawURLEncoding.EncodeToString([]byte(emptyProofs))+". ", 10),
		"a claimed count": "cashuB" + base64.RawURLEncoding.EncodeToString([]byte("\xa1at\x81\xa1ap\x9b\x7f\xff\xff\xff\xff\xff\xff\xff"+strings.Repeat("\xa0", 3_000_000))),
	} {
		var err error
		if used := testkit.Allocated(func() { _, err = token.Decode(text) }); err == nil || used > 64<<20 {
			t.Errorf("%s: %d MiB, %v", name, used>>20, err)
		}
	}
}

func BenchmarkDecode(b *testing.B) {
	for _, count := range []int{10, 100, 1000} {
		text := testkit.Must(token.Encode(sample(count)))
		b.Run(fmt.Sprint(count, "-proofs"), func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				testkit.Must(token.Decode(text))
			}
		})
	}
}
