package keys

import (
	"encoding/binary"
	"maps"
	"slices"
	"testing"
)

// BIP-32 libraries have dropped the leading zeros of keys. These are the keys at m/138'/0/0' that
// @scure/bip32 2.4.0 derives from 16-byte seeds which meet a leading zero in the place named.
func TestAccountsKeepLeadingZeros(t *testing.T) {
	for number, want := range map[uint16]string{
		71:  "1a630feb2ec85e6c18fdb482616886282b192739eb97566d1428e6a364f41fd0", // private key at depth 0
		89:  "3ab63ab629b08c6b74aaf72ead9fc6e65a758ff7443964168bcca85cb6a586b9", // private key at depth 1
		159: "f30e2274edb25be38f4012ae4031d3fd0a44bb73546120890145dd51be0d6ce4", // public key at depth 1
		424: "ad1642f75012e0ac5284b62e6ade940b3f3a1acb4802f036dfb4bc63171e216c", // private key at depth 2
		613: "004be4347738fddffa49568e5c9ef3afcb7e1167b3a4feb8b2e4e46ba83be5ce", // private key at depth 3
	} {
		seed := binary.BigEndian.AppendUint16(make([]byte, 14), number)
		got, err := testKeyring(t, seed).account(hardened+138, 0, hardened)
		if err != nil || got.private.Bytes() != [32]byte(unhex(t, want)) {
			t.Errorf("seed %x gives %v, %v", seed, got.private, err)
		}
	}
}

func TestEachStepIsTakenOnce(t *testing.T) {
	keyring := testKeyring(t, testSeed)
	if err := keyring.Prepare(testID00, testID01, "I2yN+iRYfkzT", "unknown", testID00); err != nil {
		t.Fatal(err)
	}
	// The master key, four steps to the quotes, two that the keysets share, and one for each keyset.
	prepared := maps.Clone(keyring.steps)
	if len(prepared) != 1+4+2+2 {
		t.Errorf("Prepare took %d steps", len(prepared))
	}
	_, _, err := keyring.Secrets(testID00, 0, 1)
	_, quoteErr := keyring.QuoteKeys(0, 1)
	if err != nil || quoteErr != nil || !maps.Equal(keyring.steps, prepared) {
		t.Errorf("steps were taken after Prepare: %v, %v", err, quoteErr)
	}
}

func TestKeyringOwnsItsSeedAndBoundsItsCache(t *testing.T) {
	seed := slices.Clone(testSeed)
	keyring := testKeyring(t, seed)
	clear(seed)
	for i := range uint32(maxSteps) {
		keyring.steps[step{index: i + 1}] = nil
	}
	got, err := keyring.account(hardened)
	if err != nil || got.private.Bytes() != [32]byte(oracle(t, nil, hardened).Key) || len(keyring.steps) != 2 {
		t.Errorf("the account is wrong, or the cache holds %d steps: %v", len(keyring.steps), err)
	}
}
