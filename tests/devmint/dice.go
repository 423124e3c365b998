package devmint

import (
	"encoding/hex"
	"math/rand/v2"
	"sync"
)

// dice is the mint's only source of randomness.
type dice struct {
	mu     sync.Mutex
	stream *rand.ChaCha8
}

func newDice(seed [32]byte) *dice { return &dice{stream: rand.NewChaCha8(seed)} }

func (d *dice) bytes(n int) []byte {
	d.mu.Lock()
	defer d.mu.Unlock()
	b := make([]byte, n)
	d.stream.Read(b)
	return b
}

func (d *dice) hex(n int) string { return hex.EncodeToString(d.bytes(n)) }

func (d *dice) key() keyPair { return deriveKey(d.hex(32)) }
