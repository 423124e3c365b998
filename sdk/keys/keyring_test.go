package keys

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"math"
	"math/big"
	"strings"
	"testing"

	"github.com/decred/dcrd/dcrec/secp256k1/v4"
	"github.com/tyler-smith/go-bip32"

	"nutveil/sdk/bdhke"
	"nutveil/sdk/fault"
)

var (
	testSeed = bytes.Repeat([]byte{7}, 64)
	testID00 = "00ffd48b8f5ecf80"
	testID01 = "01" + strings.Repeat("ab", 32)
)

func testKeyring(t testing.TB, seed []byte) *Keyring {
	t.Helper()
	keyring, err := NewKeyring(seed)
	if err != nil {
		t.Fatal(err)
	}
	return keyring
}

// oracle derives a path with go-bip32, from the master key of testSeed if key is nil.
func oracle(t *testing.T, key *bip32.Key, path ...uint32) *bip32.Key {
	t.Helper()
	var err error
	if key == nil {
		key, err = bip32.NewMasterKey(testSeed)
	}
	for i := 0; err == nil && i < len(path); i++ {
		key, err = key.NewChildKey(path[i])
	}
	if err != nil {
		t.Fatal(err)
	}
	return key
}

func pairOf(private []byte) KeyPair {
	public := secp256k1.PrivKeyFromBytes(private).PubKey().SerializeCompressed()
	return KeyPair{bdhke.Scalar(private), bdhke.Point(public)}
}

func TestSecretsAgreeWithGoBIP32(t *testing.T) {
	keyring, purpose := testKeyring(t, testSeed), oracle(t, nil, hardened+129372, hardened)
	for id, counter := range map[string]uint32{testID00: 0, "I2yN+iRYfkzT": hardened - 130} {
		secrets, factors, err := keyring.Secrets(id, uint64(counter), 130)
		if err != nil {
			t.Fatal(err)
		}
		index, _ := DerivationIndex(id)
		keyset := oracle(t, purpose, hardened+index)
		for _, i := range []uint32{0, 127, 129} {
			output := oracle(t, keyset, hardened+counter+i)
			if secrets[i] != [32]byte(oracle(t, output, 0).Key) || factors[i] != bdhke.Scalar(oracle(t, output, 1).Key) {
				t.Errorf("%s differs at counter %d", id, counter+i)
			}
		}
	}
}

func TestSecretsByHMACUseAll64BitsOfTheCounter(t *testing.T) {
	secrets, factors, err := testKeyring(t, testSeed).Secrets(testID01, math.MaxUint64-1, 2)
	if err != nil {
		t.Fatal(err)
	}
	for purpose, got := range [][32]byte{secrets[1], factors[1]} {
		mac := hmac.New(sha256.New, testSeed)
		mac.Write([]byte("Cashu_KDF_HMAC_SHA256\x01" + strings.Repeat("\xab", 32) + strings.Repeat("\xff", 8)))
		mac.Write([]byte{byte(purpose)})
		if got != [32]byte(mac.Sum(nil)) {
			t.Errorf("purpose %d gives %x", purpose, got)
		}
	}
}

func TestQuoteKeysAgreeWithGoBIP32(t *testing.T) {
	pairs, err := testKeyring(t, testSeed).QuoteKeys(5, 300)
	if err != nil {
		t.Fatal(err)
	}
	quotes := oracle(t, nil, hardened+129373, hardened+20, hardened, hardened)
	for _, i := range []uint32{0, 127, 128, 299} {
		if pairs[i] != pairOf(oracle(t, quotes, 5+i).Key) {
			t.Errorf("counter %d differs", 5+i)
		}
	}
}

func TestLinkingKey(t *testing.T) {
	keyring := testKeyring(t, testSeed)
	mac := hmac.New(sha256.New, oracle(t, nil, hardened+138, 0).Key)
	mac.Write([]byte("https://mint.example"))
	if got, err := keyring.LinkingKey("https://mint.example"); err != nil || got != pairOf(mac.Sum(nil)) {
		t.Errorf("got %x, %v", got, err)
	}
	if _, err := keyring.LinkingKey(""); fault.CodeOf(err) != fault.InvalidArgument {
		t.Errorf("an empty origin gives %v", err)
	}
}

func TestDerivationIndex(t *testing.T) {
	decoded := func(id string) *big.Int {
		raw, _ := base64.StdEncoding.DecodeString(id)
		return new(big.Int).SetBytes(raw)
	}
	for id, number := range map[string]*big.Int{
		testID00:                  big.NewInt(0x00ffd48b8f5ecf80),
		strings.ToUpper(testID00): big.NewInt(0x00ffd48b8f5ecf80),
		testID01:                  big.NewInt(0x01ababababababab),
		testID01[:16]:             big.NewInt(0x01ababababababab),
		"I2yN+iRYfk/T":            decoded("I2yN+iRYfk/T"),
		"I2yN-iRYfk_T":            decoded("I2yN+iRYfk/T"),
		"00abcdef1234":            decoded("00abcdef1234"),
	} {
		if got, ok := DerivationIndex(id); !ok || int64(got) != number.Mod(number, big.NewInt(1<<31-1)).Int64() {
			t.Errorf("%s gives %d, %v", id, got, ok)
		}
	}
}

func TestKeyringRefuses(t *testing.T) {
	keyring := testKeyring(t, testSeed)
	for _, id := range []string{"", "00", testID00 + "0", testID00 + "00", "02" + testID01[2:], "00ffd48b8f5ecfzz", "I2yN+iRY\n\n\n\n", "I2yN+iRYfk_T"} {
		_, _, err := keyring.Secrets(id, 0, 1)
		if _, ok := DerivationIndex(id); ok || fault.CodeOf(err) != fault.Unsupported {
			t.Errorf("%q gives %v, %v", id, ok, err)
		}
	}
	for _, c := range []struct {
		id      string
		counter uint64
		count   int
		code    fault.Code
	}{
		{testID00, 0, 0, ""},
		{testID00, hardened - 1, 1, ""},
		{testID00, hardened - 1, 2, fault.InvalidArgument},
		{testID00, hardened, 1, fault.InvalidArgument},
		{testID00, 1 << 32, 1, fault.InvalidArgument},
		{testID00, math.MaxUint64, 2, fault.InvalidArgument},
		{testID00, 0, -1, fault.InvalidArgument},
		{testID00, 0, math.MaxInt, fault.LimitExceeded},
		{testID01, math.MaxUint64, 2, fault.InvalidArgument},
		{testID01[:16], 0, 1, fault.Unsupported},
	} {
		if _, _, err := keyring.Secrets(c.id, c.counter, c.count); fault.CodeOf(err) != c.code {
			t.Errorf("Secrets%v gives %v", c, err)
		}
		if _, err := keyring.QuoteKeys(c.counter, c.count); c.id == testID00 && fault.CodeOf(err) != c.code {
			t.Errorf("QuoteKeys%v gives %v", c, err)
		}
	}
	for _, size := range []int{0, 15, 65} {
		if _, err := NewKeyring(make([]byte, size)); fault.CodeOf(err) != fault.InvalidArgument {
			t.Errorf("a seed of %d bytes gives %v", size, err)
		}
	}
}
