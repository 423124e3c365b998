package token_test

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/vectors"
	"nutveil/sdk/token"
	"nutveil/tests/testkit"
)

func TestV3Vectors(t *testing.T) {
	text := vectors.Read(t, "nut00.md")
	var stated struct {
		Token []struct {
			Mint   string
			Proofs []ecash.Proof
		}
		Unit, Memo string
	}
	if err := json.Unmarshal([]byte(vectors.Find(t, text, "(?s)```json\n(\\{\\s+\"token\".*?)```", 1)[0]), &stated); err != nil {
		t.Fatal(err)
	}
	want := token.Token{Mint: stated.Token[0].Mint, Unit: stated.Unit, Memo: stated.Memo, Proofs: stated.Token[0].Proofs}
	for i, serialized := range vectors.Find(t, text, `(?m)^(cashuA\S+)$`, 4) {
		if i >= 2 { // the pair with and without padding
			want.Memo = "Thank you very much."
		}
		wantToken(t, serialized, serialized, want)
	}
	for _, invalid := range vectors.Find(t, text, `(?m)^((?:casshuA|eyJ)\S+)$`, 2) {
		testkit.Want(t, invalid, testkit.Err(token.Decode(invalid)), fault.InvalidToken, "no Cashu token")
	}
}

// statedV4 reads the diagnostic notation of the vectors, by way of JSON.
func statedV4(t *testing.T, text string) (tokens []token.Token) {
	for _, block := range vectors.Find(t, text, "(?s)```json\n(\\{\\s+\"t\".*?)```", 3) {
		block = regexp.MustCompile(`h'\w+'`).ReplaceAllStringFunc(block, func(literal string) string {
			return `"` + base64.StdEncoding.EncodeToString(testkit.Must(hex.DecodeString(literal[2:len(literal)-1]))) + `"`
		})
		var stated v4
		if err := json.Unmarshal([]byte(regexp.MustCompile(`,(\s*[\]}])`).ReplaceAllString(block, "$1")), &stated); err != nil {
			t.Fatal(err)
		}
		tokens = append(tokens, stated.token())
	}
	return tokens
}

func TestV4Vectors(t *testing.T) {
	text := vectors.Read(t, "nut00.md")
	stated := statedV4(t, text)
	for i, serialized := range vectors.Find(t, text, `(?m)^(cashuB\S+)$`, 2) {
		wantToken(t, serialized, serialized, stated[i])
		if got, err := token.Encode(stated[i]); got != strings.TrimRight(serialized, "=") {
			t.Errorf("vector %d is written as %s, %v", i, got, err)
		}
	}
}

func TestRawVector(t *testing.T) {
	text := vectors.Read(t, "nut00.md")
	want, raw := statedV4(t, text)[2], testkit.Must(hex.DecodeString(vectors.Find(t, text, "`h'(\\w+)'`", 1)[0]))
	var got token.Token
	if err := got.UnmarshalBinary(raw); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("read %+v, %v", got, err)
	}
	if written, err := want.MarshalBinary(); !bytes.Equal(written, raw) {
		t.Errorf("wrote %x, %v", written, err)
	}
}
