package token_test

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"maps"
	"reflect"
	"strings"
	"testing"

	"github.com/fxamacker/cbor/v2"

	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/token"
	"nutveil/tests/testkit"
)

func TestWritingAgreesWithTheReference(t *testing.T) {
	for _, count := range []int{2, 23, 25, 300} {
		want := sample(count)
		want.Proofs[0].Amount, want.Proofs[0].Witness, want.Proofs[0].DLEQ = 1<<63+1, `{"signatures":[]}`, nil
		want.Proofs[count-1].ID = "01" + testkit.Digest("id")
		payload := testkit.Must(want.MarshalBinary())[len("crawB"):]
		var read v4
		if err := cbor.Unmarshal(payload, &read); err != nil || !reflect.DeepEqual(read.token(), want) || !bytes.Equal(testkit.Must(cbor.Marshal(read)), payload) {
			t.Errorf("%d proofs: the reference differs (%v)", count, err)
		}
		wantToken(t, "round trip", testkit.Must(token.Encode(want)), want)
	}
}

// plain is the token that written makes when nothing is changed.
func plain() token.Token {
	t := sample(1)
	t.Memo, t.Proofs[0].DLEQ = "", nil
	return t
}

// written returns plain as the reference writes it, with fields of the token and its proof replaced.
func written(inToken, inProof object) string {
	t := plain()
	p := t.Proofs[0]
	proof := object{"a": uint64(p.Amount), "s": p.Secret, "c": testkit.Must(hex.DecodeString(p.C))}
	whole := object{"m": t.Mint, "u": t.Unit, "t": []object{{"i": testkit.Must(hex.DecodeString(p.ID)), "p": []object{proof}}}}
	maps.Copy(proof, inProof)
	maps.Copy(whole, inToken)
	return cashuB(whole)
}

func TestOtherWalletsTokens(t *testing.T) {
	unknown := object{"x": []any{-1, 1.5, true, map[int]any{1: cbor.Tag{Number: 99, Content: []byte{1}}}}}
	wantToken(t, "unknown fields", written(unknown, unknown), plain())
	wantToken(t, "nulls", written(object{"d": nil}, object{"d": nil, "w": nil}), plain())
	wantToken(t, "trailing slash", written(object{"m": plain().Mint + "/"}, nil), plain())

	want := plain()
	want.Proofs[0].DLEQ = &ecash.DLEQ{E: "01", S: "02"}
	wantToken(t, "DLEQ without r", written(nil, object{"d": object{"e": []byte{1}, "s": []byte{2}}}), want)
	wantToken(t, "DLEQ without r is not passed on", testkit.Must(token.Encode(want)), plain())

	want = plain()
	want.Proofs[0].ID = "I2yN+iRYfkzT"
	if text := testkit.Must(token.Encode(want)); !strings.HasPrefix(text, "cashuA") {
		t.Errorf("a base64 id is written as %.6s", text)
	} else {
		wantToken(t, "base64 id", text, want)
	}

	want = plain()
	p := &want.Proofs[0]
	want.Unit, p.Witness = "", `{"signatures":[]}`
	proof := object{"amount": 1, "id": strings.ToUpper(p.ID), "secret": p.Secret, "C": strings.ToUpper(p.C), "witness": object{"signatures": []int{}}, "x": 1.5}
	wantToken(t, "old cashuA", cashuA(object{"token": []object{{"mint": want.Mint, "proofs": []object{proof}}}, "memo": nil}), want)
}

func TestInvalidTokens(t *testing.T) {
	for name, text := range map[string]string{
		"no mint":         written(object{"m": "/"}, nil),
		"no proofs":       written(object{"t": []int{}}, nil),
		"amount 0":        written(nil, object{"a": 0}),
		"negative amount": written(nil, object{"a": -1}),
		"fraction":        written(nil, object{"a": 1.5}),
		"no secret":       written(nil, object{"s": nil}),
		"not UTF-8":       written(nil, object{"s": "\xff"}),
		"short C":         written(nil, object{"c": []byte{2}}),
	} {
		testkit.Want(t, name, testkit.Err(token.Decode(text)), fault.InvalidToken)
	}
	huge := sample(2)
	huge.Proofs[0].Amount, huge.Proofs[1].Amount = 1<<63, 1<<63
	testkit.Want(t, "reading a sum of 2^64", testkit.Err(token.Decode(asV3(huge))), fault.InvalidAmount)
	testkit.Want(t, "writing a sum of 2^64", testkit.Err(token.Encode(huge)), fault.InvalidAmount)

	twoMints := cashuA(object{"token": []object{{"mint": "https://a.example", "proofs": plain().Proofs}, {"mint": "https://b.example"}}})
	testkit.Want(t, "two mints", testkit.Err(token.Decode(twoMints)), fault.Unsupported)
	testkit.Want(t, "raw form without its prefix", new(token.Token).UnmarshalBinary([]byte("crawA")), fault.InvalidToken)

	for name, change := range map[string]func(*token.Token){
		"no unit":        func(t *token.Token) { t.Unit = "" },
		"memo not UTF-8": func(t *token.Token) { t.Memo = "\xff" },
		"id not hex":     func(t *token.Token) { t.Proofs[0].ID = "zz" },
	} {
		broken := plain()
		change(&broken)
		testkit.Want(t, name, testkit.Err(token.Encode(broken)), fault.InvalidToken)
	}
}

func Example() {
	text, _ := token.Encode(token.Token{Mint: "https://mint.example", Unit: "sat", Memo: "Lunch", Proofs: testkit.Proofs(1, 4)})
	received, _ := token.Decode("Here you go: cashu:" + text + " Enjoy!")
	total, _ := ecash.Total(received.Proofs)
	fmt.Println(text[:6], received.Mint, received.Memo, total, received.Unit)
	// Output: cashuB https://mint.example Lunch 5 sat
}
