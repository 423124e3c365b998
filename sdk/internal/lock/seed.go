package lock

import (
	"strconv"

	"nutveil/sdk/keys"
)

// MaxReceivingKeys is how many keys a seed gives out before they repeat. Nothing tells a new device
// which were given out, so there must be few enough to try them all.
const MaxReceivingKeys = 5000

// Seed is the keys that a wallet's seed has for locks. It keeps those that it has derived, and is
// not safe for concurrent use.
type Seed struct {
	keyring *keys.Keyring
	pairs   []keys.KeyPair
	indexes map[xOnly]int
}

// NewSeed derives nothing until asked.
func NewSeed(keyring *keys.Keyring) *Seed { return &Seed{keyring: keyring, indexes: map[xOnly]int{}} }

// first returns the first count receiving keys.
func (s *Seed) first(count int) ([]keys.KeyPair, error) {
	if short := count - len(s.pairs); short > 0 {
		more, err := s.keyring.ReceivingKeys(uint64(len(s.pairs)), short)
		if err != nil {
			return nil, err
		}
		for _, pair := range more {
			s.indexes[xOf(pair.Public)], s.pairs = len(s.pairs), append(s.pairs, pair)
		}
	}
	return s.pairs[:count], nil
}

// refundKey is the key that a lock of ours falls back to. It derives from the rest of the lock, so
// that no two locks show the mint one sender, and the token and the seed alone bring it back.
func (s *Seed) refundKey(c *Condition) (keys.KeyPair, error) {
	data := c.Hash
	if data == "" {
		data = inHex(c.Main.Keys)[0]
	}
	return s.keyring.RefundKey(data + "/" + strconv.FormatInt(c.Locktime, 10))
}
