package token_test

import (
	"encoding/base64"
	"encoding/hex"
	"reflect"
	"testing"

	"github.com/fxamacker/cbor/v2"

	"nutveil/sdk/amount"
	"nutveil/sdk/ecash"
	"nutveil/sdk/token"
	"nutveil/tests/testkit"
)

// sample returns a well-formed token of count proofs.
func sample(count int) token.Token {
	t := token.Token{Mint: "https://mint.example/Bitcoin", Unit: "sat", Memo: "Thanks ??? >>> 🥜"}
	for i := range count {
		t.Proofs = append(t.Proofs, ecash.Proof{
			Amount: amount.Amount(1) << (i % 40), ID: testkit.ID, Secret: testkit.Digest("secret", i), C: "02" + testkit.Digest("C", i),
			DLEQ: &ecash.DLEQ{E: testkit.Digest("e", i), S: testkit.Digest("s", i), R: testkit.Digest("r", i)},
		})
	}
	return t
}

type object = map[string]any

func cashuA(value any) string {
	return "cashuA" + base64.RawURLEncoding.EncodeToString([]byte(testkit.JSON(value)))
}

func cashuB(value any) string {
	return "cashuB" + base64.RawURLEncoding.EncodeToString(testkit.Must(cbor.Marshal(value)))
}

func asV3(t token.Token) string {
	return cashuA(object{"token": []object{{"mint": t.Mint, "proofs": t.Proofs}}, "unit": t.Unit, "memo": t.Memo})
}

// v4 is cashuB as fxamacker/cbor reads it.
type v4 struct {
	T []struct {
		I []byte `cbor:"i"`
		P []struct {
			A uint64 `cbor:"a"`
			S string `cbor:"s"`
			C []byte `cbor:"c"`
			D *struct {
				E []byte `cbor:"e"`
				S []byte `cbor:"s"`
				R []byte `cbor:"r"`
			} `cbor:"d,omitempty"`
			W string `cbor:"w,omitempty"`
		} `cbor:"p"`
	} `cbor:"t"`
	D string `cbor:"d,omitempty"`
	M string `cbor:"m"`
	U string `cbor:"u"`
}

func (v v4) token() token.Token {
	t := token.Token{Mint: v.M, Unit: v.U, Memo: v.D}
	for _, group := range v.T {
		for _, p := range group.P {
			proof := ecash.Proof{Amount: amount.Amount(p.A), ID: hex.EncodeToString(group.I), Secret: p.S, C: hex.EncodeToString(p.C), Witness: p.W}
			if p.D != nil {
				proof.DLEQ = &ecash.DLEQ{E: hex.EncodeToString(p.D.E), S: hex.EncodeToString(p.D.S), R: hex.EncodeToString(p.D.R)}
			}
			t.Proofs = append(t.Proofs, proof)
		}
	}
	return t
}

func wantToken(t *testing.T, name, text string, want token.Token) {
	t.Helper()
	if got, err := token.Decode(text); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %.300s, %v", name, testkit.JSON(got), err)
	}
}
