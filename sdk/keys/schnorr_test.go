package keys

import (
	"crypto/sha256"
	"encoding/hex"
	"math"
	"testing"

	"github.com/btcsuite/btcd/btcec/v2/schnorr"
	"github.com/decred/dcrd/dcrec/secp256k1/v4"

	"nutveil/sdk/bdhke"
	"nutveil/sdk/fault"
)

// verifies asks btcec about a signature.
func verifies(signature []byte, digest [32]byte, public bdhke.Point) bool {
	parsed, err := schnorr.ParseSignature(signature)
	key, keyErr := schnorr.ParsePubKey(public[1:])
	return err == nil && keyErr == nil && parsed.Verify(digest[:], key)
}

func TestSignaturesVerifyWithBtcec(t *testing.T) {
	order := bdhke.Scalar(secp256k1.Params().N.Bytes())
	last := order
	last[31]--
	keys := []bdhke.Scalar{{31: 1}, last}
	for i := range byte(30) {
		keys = append(keys, sha256.Sum256([]byte{i}))
	}
	for _, private := range keys {
		digest := sha256.Sum256(private[:])
		signature, err := Sign(private, digest[:])
		if err != nil || !verifies(signature[:], digest, pairOf(private[:]).Public) {
			t.Fatalf("key %x gives %x, %v", private, signature, err)
		}
		public, damaged := pairOf(private[:]).Public, signature
		damaged[private[31]%64] ^= 1
		if !Verify(public, digest[:], signature) || Verify(public, digest[:], damaged) || Verify(public, digest[1:], signature) {
			t.Fatalf("Verify misjudges a signature by %x", private)
		}
		if again, _ := Sign(private, digest[:]); again == signature {
			t.Fatal("two signatures share a nonce")
		}
	}
	for _, private := range []bdhke.Scalar{{}, order} {
		if _, err := Sign(private, nil); fault.CodeOf(err) != fault.InvalidArgument {
			t.Errorf("key %x gives %v", private, err)
		}
	}
}

func TestSignQuote(t *testing.T) {
	pair := pairOf(testSeed[:32])
	point, text := "\x00\x00\x00\x21"+string(pair.Public[:]), hex.EncodeToString(pair.Public[:])
	outputs := []Output{{0, pair.Public}, {256, pair.Public}, {math.MaxUint64, pair.Public}}
	for format, message := range map[QuoteFormat]string{
		QuoteLegacy: "é" + text + text + text,
		QuoteV1: "Cashu_MintQuoteSig_v1\x00\x00\x00\x02é" +
			"\x00\x00\x00\x00" + point +
			"\x00\x00\x00\x02\x01\x00" + point +
			"\x00\x00\x00\x08\xff\xff\xff\xff\xff\xff\xff\xff" + point,
	} {
		signature, err := SignQuote(pair.Private, "é", outputs, format)
		if err != nil || !verifies(signature[:], sha256.Sum256([]byte(message)), pair.Public) {
			t.Errorf("%s gives %x, %v", format, signature, err)
		}
	}
	if _, err := SignQuote(pair.Private, "é", outputs, "v2"); fault.CodeOf(err) != fault.InvalidArgument {
		t.Errorf("an unknown format gives %v", err)
	}
}
