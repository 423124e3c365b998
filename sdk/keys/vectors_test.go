package keys

import (
	"bytes"
	"crypto/sha256"
	"encoding/csv"
	"encoding/hex"
	"encoding/json"
	"strconv"
	"strings"
	"testing"

	"github.com/tyler-smith/go-bip32"

	"nutveil/sdk/bdhke"
	"nutveil/sdk/internal/vectors"
)

func unhex(t *testing.T, text string) []byte {
	t.Helper()
	value, err := hex.DecodeString(text)
	if err != nil {
		t.Fatal(err)
	}
	return value
}

// field returns the want values of a JSON field, wherever it occurs in text.
func field(t *testing.T, text, name string, want int) []string {
	t.Helper()
	return vectors.Find(t, text, `"`+name+`": "?([^",]+)`, want)
}

func keyringOf(t *testing.T, mnemonic string) *Keyring {
	t.Helper()
	seed, err := Seed(mnemonic, "")
	if err != nil {
		t.Fatal(err)
	}
	return testKeyring(t, seed)
}

func outputsIn(t *testing.T, text string, want int) (outputs []Output) {
	t.Helper()
	blinded := field(t, text, "B_", want)
	for i, digits := range field(t, text, "amount", want) {
		amount, _ := strconv.ParseUint(digits, 10, 64)
		outputs = append(outputs, Output{amount, bdhke.Point(unhex(t, blinded[i]))})
	}
	return outputs
}

func TestBIP39Vectors(t *testing.T) {
	var byLanguage map[string][][4]string
	for _, name := range []string{"bip39.json", "bip39-languages.json"} {
		if err := json.Unmarshal([]byte(vectors.Read(t, name)), &byLanguage); err != nil {
			t.Fatal(err)
		}
	}
	for _, language := range strings.Fields("english spanish french italian czech japanese korean chinese_simplified chinese_traditional") {
		if len(byLanguage[language]) != 24 {
			t.Fatalf("read %d vectors in %s", len(byLanguage[language]), language)
		}
		for i, vector := range byLanguage[language] {
			seed, err := Seed(vector[1], "TREZOR")
			if err != nil || !bytes.Equal(seed, unhex(t, vector[2])) || language == "english" && englishMnemonic(unhex(t, vector[0])) != vector[1] {
				t.Fatalf("%s vector %d gives %x, %v", language, i, seed, err)
			}
			master, _ := testKeyring(t, seed).account()
			want, err := bip32.B58Deserialize(vector[3])
			if err != nil || master.private.Bytes() != [32]byte(want.Key) || master.chain != [32]byte(want.ChainCode) {
				t.Errorf("%s vector %d has another master key: %v", language, i, err)
			}
		}
	}
}

func TestBIP340Vectors(t *testing.T) {
	rows, err := csv.NewReader(strings.NewReader(vectors.Read(t, "bip340.csv"))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	signed := 0
	for _, row := range rows[1:] {
		index, secret, public, aux, message, want := row[0], row[1], row[2], row[3], row[4], row[5]
		onCurve := !strings.HasPrefix(row[7], "public key")
		if bdhke.Point(unhex(t, "02"+public)).Valid() != onCurve {
			t.Errorf("vector %s: the public key is misjudged", index)
		}
		if Verify(bdhke.Point(unhex(t, "02"+public)), unhex(t, message), [64]byte(unhex(t, want))) != (row[6] == "TRUE") {
			t.Errorf("vector %s: the signature is misjudged", index)
		}
		if secret == "" {
			continue
		}
		got, err := signWithAux(bdhke.Scalar(unhex(t, secret)), unhex(t, message), [32]byte(unhex(t, aux)))
		if err != nil || got != [64]byte(unhex(t, want)) {
			t.Errorf("vector %s gives %x, %v", index, got, err)
		}
		signed++
	}
	if signed != 8 {
		t.Errorf("signed %d vectors, want 8", signed)
	}
}

func TestNUT13Vectors(t *testing.T) {
	text := vectors.Read(t, "nut13.md")
	ids := []string{field(t, text, "keyset_id", 1)[0], vectors.Find(t, text, "`(01[0-9a-f]{64})`", 1)[0]}
	if index, _ := DerivationIndex(ids[0]); strconv.Itoa(int(index)) != field(t, text, `\w+_id_int`, 1)[0] {
		t.Errorf("the index is %d", index)
	}
	wantSecrets, wantFactors := field(t, text, `secret_\d`, 10), field(t, text, `r_\d`, 10)
	for version, mnemonic := range field(t, text, "mnemonic", 2) {
		secrets, factors, err := keyringOf(t, mnemonic).Secrets(ids[version], 0, 5)
		if err != nil {
			t.Fatal(err)
		}
		for i := range 5 {
			if hex.EncodeToString(secrets[i][:]) != wantSecrets[5*version+i] ||
				hex.EncodeToString(factors[i][:]) != wantFactors[5*version+i] {
				t.Errorf("%s differs at counter %d", ids[version], i)
			}
		}
	}
}

func TestNUT20LegacyVectors(t *testing.T) {
	text := vectors.Read(t, "nut20-legacy.md")
	message := quoteMessageLegacy(field(t, text, "quote", 2)[0], outputsIn(t, text, 10)[:5])
	var want []byte
	err := json.Unmarshal([]byte(vectors.Find(t, text, `(?m)^(\[[\d, ]+\])`, 1)[0]), &want)
	if err != nil || !bytes.Equal(message, want) {
		t.Fatalf("the message is %q: %v", message, err)
	}
	public := bdhke.Point(unhex(t, vectors.Find(t, text, "`(0[23][0-9a-f]{64})`", 2)[0]))
	for i, signature := range field(t, text, "signature", 2) {
		if verifies(unhex(t, signature), sha256.Sum256(message), public) != (i == 0) {
			t.Errorf("signature %d is misjudged", i+1)
		}
	}
}

func TestNUT20V1Vectors(t *testing.T) {
	text := vectors.Read(t, "nut20-v1.json")
	pairs, err := keyringOf(t, field(t, text, "mnemonic", 1)[0]).QuoteKeys(0, 5)
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range vectors.Find(t, text, `(?m)^\s+"(0[23][0-9a-f]{64})"`, 5) {
		if pairs[i].Public != bdhke.Point(unhex(t, want)) {
			t.Errorf("quote key %d is %x", i, pairs[i].Public)
		}
	}

	digest := sha256.Sum256(quoteMessageV1(field(t, text, "quote", 1)[0], outputsIn(t, text, 2)))
	if digest != [32]byte(unhex(t, field(t, text, "message_sha256", 1)[0])) {
		t.Errorf("the message hashes to %x", digest)
	}
	signature := unhex(t, vectors.Find(t, text, `"([0-9a-f]{128})"`, 1)[0])
	if !verifies(signature, digest, bdhke.Point(unhex(t, field(t, text, "pubkey", 1)[0]))) {
		t.Error("the published signature does not cover our message")
	}
}

func TestNUT27Vector(t *testing.T) {
	text := vectors.Read(t, "nut27.md")
	pair, err := keyringOf(t, field(t, text, "mnemonic", 1)[0]).MintBackupKey()
	if err != nil {
		t.Fatal(err)
	}
	if want := field(t, text, "secret_key", 1)[0]; !bytes.Equal(pair.Private[:], unhex(t, want)) {
		t.Errorf("the secret key is %x, want %s", pair.Private, want)
	}
	if want := field(t, text, "public_key", 1)[0]; !bytes.Equal(pair.Public[1:], unhex(t, want)) {
		t.Errorf("the public key is %x, want %s", pair.Public[1:], want)
	}
}
