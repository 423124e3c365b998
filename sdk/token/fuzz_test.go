package token_test

import (
	"encoding/base64"
	"reflect"
	"strings"
	"testing"

	"github.com/fxamacker/cbor/v2"

	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/token"
	"nutveil/tests/testkit"
)

// checkText requires a named error, or a token that keeps its worth when it is written and read again.
func checkText(t *testing.T, text string) {
	first, err := token.Decode(text)
	if err == nil {
		text, err = token.Encode(first)
	}
	if err != nil {
		if fault.CodeOf(err) == "" {
			t.Fatalf("an unnamed error: %v", err)
		}
		return
	}
	second, err := token.Decode(text)
	if err != nil {
		t.Fatalf("%s is not read back: %v", text, err)
	}
	worth := func(t token.Token) map[ecash.Input]int {
		counts := map[ecash.Input]int{}
		for _, input := range ecash.Inputs(t.Proofs) {
			counts[input]++
		}
		return counts
	}
	if first.Mint != second.Mint || first.Unit != second.Unit || first.Memo != second.Memo || !reflect.DeepEqual(worth(first), worth(second)) {
		t.Fatalf("%+v came back as %+v", first, second)
	}
}

func FuzzText(f *testing.F) {
	f.Add("see cashu%3A"+testkit.Wrap(testkit.Must(token.Encode(sample(2))), 70, "\n> ")+" bye", `{}`)
	f.Add(asV3(plain()), `{"token":[{"mint":"m","proofs":`+testkit.JSON(sample(2).Proofs)+`}],"unit":"sat"}`)
	f.Fuzz(func(t *testing.T, text, payload string) {
		checkText(t, text)
		// Mutating base64 seldom leaves valid JSON, so the payload is also mutated by itself.
		checkText(t, "cashuA"+base64.RawURLEncoding.EncodeToString([]byte(payload)))
	})
}

// FuzzPayload requires that a cashuB payload which both we and the reference read means the same to both.
func FuzzPayload(f *testing.F) {
	for _, seed := range []token.Token{plain(), sample(2)} {
		f.Add(testkit.Must(seed.MarshalBinary())[len("crawB"):])
	}
	mode := testkit.Must(cbor.DecOptions{DupMapKey: cbor.DupMapKeyEnforcedAPF, FieldNameMatching: cbor.FieldNameMatchingCaseSensitive}.DecMode())
	f.Fuzz(func(t *testing.T, payload []byte) {
		checkText(t, "cashuB"+base64.RawURLEncoding.EncodeToString(payload))
		var ours token.Token
		var read v4
		if ours.UnmarshalBinary(append([]byte("crawB"), payload...)) != nil || testkit.Err(mode.UnmarshalFirst(payload, &read)) != nil {
			return
		}
		theirs := read.token()
		if theirs.Mint = strings.TrimRight(theirs.Mint, "/"); !reflect.DeepEqual(ours, theirs) {
			t.Fatalf("read %+v; the reference reads %+v", ours, theirs)
		}
	})
}
