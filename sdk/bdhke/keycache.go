package bdhke

import (
	"slices"
	"sync"

	"github.com/decred/dcrd/dcrec/secp256k1/v4"

	"nutveil/sdk/internal/curve"
)

const (
	// tableAfterUses is the number of items by which a key's table would have paid for itself.
	tableAfterUses = 6
	// maxCachedKeys tables of 60 KB stay under 3 MB.
	maxCachedKeys = 48

	badKey = "has a mint key that is not a point on the curve"
)

// A mintKey is a mint's public key, ready to be multiplied. It never changes once made.
type mintKey struct {
	point curve.Affine
	base  curve.Base
}

// A keyCache holds the mint keys used most recently.
type keyCache struct {
	mu      sync.Mutex
	entries []cacheEntry // the least recently used first
}

type cacheEntry struct {
	encoded Point
	uses    int
	key     *mintKey
}

var mintKeys keyCache

// prepare returns the key of each of count items, or nil for one that is not on the curve.
func (c *keyCache) prepare(count int, keyOf func(i int) Point) []*mintKey {
	// Counting first lets a large batch use a table from its first item.
	items := make(map[Point][]int)
	for i := range count {
		encoded := keyOf(i)
		items[encoded] = append(items[encoded], i)
	}
	keys := make([]*mintKey, count)
	for encoded, indexes := range items {
		key := c.use(encoded, len(indexes))
		for _, i := range indexes {
			keys[i] = key
		}
	}
	return keys
}

// use records that a key is about to serve some items, and returns it, or nil if it is invalid.
func (c *keyCache) use(encoded Point, items int) *mintKey {
	c.mu.Lock()
	defer c.mu.Unlock()

	entry, found := c.take(encoded)
	if !found {
		key, err := secp256k1.ParsePubKey(encoded[:])
		if err != nil {
			return nil
		}
		entry = cacheEntry{encoded: encoded, key: &mintKey{point: curve.FromKey(key)}}
	}
	entry.uses = min(entry.uses+items, tableAfterUses)
	switch point := entry.key.point; {
	case entry.uses == tableAfterUses && !entry.key.base.HasTable():
		entry.key = &mintKey{point, curve.NewTable(&point)}
	case !found:
		entry.key.base = curve.NewBases([]curve.Affine{point})[0]
	}

	if len(c.entries) == maxCachedKeys {
		c.take(c.entries[0].encoded)
	}
	c.entries = append(c.entries, entry)
	return entry.key
}

// take removes a key's entry and returns it.
func (c *keyCache) take(encoded Point) (cacheEntry, bool) {
	i := slices.IndexFunc(c.entries, func(e cacheEntry) bool { return e.encoded == encoded })
	if i < 0 {
		return cacheEntry{}, false
	}
	entry := c.entries[i]
	c.entries = slices.Delete(c.entries, i, i+1)
	return entry, true
}
