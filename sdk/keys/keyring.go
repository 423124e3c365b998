// Package keys derives everything secret in a wallet from one mnemonic, and signs with the results.
//
// Turn a mnemonic into a [Seed] and the seed into a [Keyring]. The keyring gives the secrets and
// blinding factors of ecash (NUT-13), the keys that lock quotes (NUT-20) and ecash (NUT-11), and a
// login key for each mint. [SignQuote] and [Sign] make BIP-340 signatures, and [Verify] checks them.
//
// The derivations are those of other Cashu wallets, so the same words restore the same ecash there.
package keys

import (
	"slices"
	"strconv"
	"sync"

	"github.com/tyler-smith/go-bip32"

	"nutveil/sdk/bdhke"
	"nutveil/sdk/fault"
)

// maxCount keeps one call from exhausting memory.
const maxCount = 100_000

// A Keyring derives keys from one seed. It is safe for concurrent use.
type Keyring struct {
	seed []byte

	mu    sync.Mutex
	steps map[step]*bip32.Key
}

// KeyPair is a private key and its public key.
type KeyPair struct {
	Private bdhke.Scalar
	Public  bdhke.Point
}

// NewKeyring copies a seed of 16 to 64 bytes. It derives nothing until asked.
func NewKeyring(seed []byte) (*Keyring, error) {
	if len(seed) < 16 || len(seed) > 64 {
		return nil, fault.New(fault.InvalidArgument, "A seed has 16 to 64 bytes, not "+strconv.Itoa(len(seed))+".")
	}
	return &Keyring{seed: slices.Clone(seed), steps: map[step]*bip32.Key{}}, nil
}

// QuoteKeys returns the NUT-20 keys m/129373'/20'/0'/0'/{counter} for count counters in a row.
// Counters are below 2³¹, and count is at most 100,000.
func (k *Keyring) QuoteKeys(counter uint64, count int) ([]KeyPair, error) {
	return k.keyPairs(counter, count, k.quoteAccount)
}

func (k *Keyring) keyPairs(counter uint64, count int, account func() (node, error)) ([]KeyPair, error) {
	if err := checkCounters(counter, count, hardened-1); err != nil {
		return nil, err
	}
	above, err := account()
	if err != nil {
		return nil, err
	}
	above.public = publicKeys(above.private)[0]
	pairs := make([]KeyPair, count)
	err = above.eachChild(uint32(counter), count, func(i int, child node) error {
		pairs[i] = KeyPair{child.private.Bytes(), child.public}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return pairs, nil
}

// LinkingKey returns the key that logs in to one mint: HMAC-SHA256 of its origin, keyed with the
// private key at m/138'/0. The origin, such as "https://mint.example", is hashed exactly as given.
func (k *Keyring) LinkingKey(origin string) (KeyPair, error) {
	if origin == "" {
		return KeyPair{}, fault.New(fault.InvalidArgument, "A linking key needs the mint's origin.")
	}
	hashing, err := k.account(hardened+138, 0)
	if err != nil {
		return KeyPair{}, err
	}
	hashingKey := hashing.private.Bytes()
	return hashedPair(hashingKey[:], origin)
}

// checkCounters refuses a run that passes last, where it would wrap around to keys already used.
func checkCounters(counter uint64, count int, last uint64) error {
	switch {
	case count < 0:
		return fault.New(fault.InvalidArgument, "The number of keys to derive is negative.")
	case count > maxCount:
		return fault.New(fault.LimitExceeded, "Derive at most "+strconv.Itoa(maxCount)+" keys in one call.")
	case counter > last || count > 0 && uint64(count-1) > last-counter:
		return fault.New(fault.InvalidArgument, "The counter passes its highest value, "+strconv.FormatUint(last, 10)+".")
	}
	return nil
}
