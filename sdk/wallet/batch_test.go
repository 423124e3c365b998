package wallet

import (
	"crypto/sha256"
	"encoding/json"
	"reflect"
	"testing"

	"nutveil/sdk/bdhke"
	"nutveil/sdk/codec"
	"nutveil/sdk/ecash"
	"nutveil/sdk/internal/vectors"
	"nutveil/sdk/keys"
	"nutveil/sdk/mint"
)

type batchRequest struct {
	Quotes     []string
	Amounts    []uint64 `json:"quote_amounts"`
	Outputs    []ecash.Output
	Signatures []*string
}

func readBatch(t *testing.T, text string) (request batchRequest) {
	if err := json.Unmarshal([]byte(text), &request); err != nil {
		t.Fatal(err)
	}
	return request
}

func signsDigest(public bdhke.Point, digest []byte, signature string) bool {
	var raw [64]byte
	return codec.FillHex(raw[:], signature) && keys.Verify(public, digest, raw)
}

func TestNUT29(t *testing.T) {
	text := vectors.Read(t, "nut29.md")
	blocks := vectors.Find(t, text, "(?s)```json\n(.*?)```", 10)
	plain := readBatch(t, blocks[0])
	plan, err := Plan{Outputs: plain.Outputs}.SignBatch([]Share{{Quote: mint.Quote{ID: "quote_id_a"}, Amount: 5}, {Quote: mint.Quote{ID: "quote_id_b"}, Amount: 3}}, nil, keys.QuoteV1)
	if err != nil || plan.Path != "/v1/mint/bolt11/batch" || !reflect.DeepEqual(readBatch(t, plan.Body), plain) {
		t.Errorf("%s %s, %v", plan.Path, plan.Body, err)
	}

	signed := readBatch(t, blocks[9])
	// The vector's signature is from when its quote had this id, and its msg_hash is of neither.
	const id = "locked-quote"
	sum := sha256.Sum256([]byte(id + signed.Outputs[0].Blinded + signed.Outputs[1].Blinded))
	digest := sum[:]
	var public bdhke.Point
	codec.FillHex(public[:], vectors.Find(t, text, `(?m)^pubkey: (\w+)`, 1)[0])
	if !signsDigest(public, digest, *signed.Signatures[0]) {
		t.Fatal("the vector's signature does not verify")
	}
	// Ours covers the same digest, and a quote that is not locked has none.
	keyring, _ := keys.NewKeyring(make([]byte, 64))
	pairs, _ := keyring.QuoteKeys(3, 1)
	shares := []Share{{Quote: mint.Quote{ID: "open"}, Amount: 1}, {mint.Quote{ID: id, PublicKey: "locked"}, 1, 3}}
	plan, err = Plan{Outputs: signed.Outputs}.SignBatch(shares, keyring, keys.QuoteLegacy)
	if ours := readBatch(t, plan.Body).Signatures; err != nil || ours[0] != nil || !signsDigest(pairs[0].Public, digest, *ours[1]) {
		t.Errorf("%s, %v", plan.Body, err)
	}
}
