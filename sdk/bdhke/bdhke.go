// Package bdhke is the wallet's side of Cashu's blind signatures (NUT-00) and of the proofs that a
// mint signed with its published key (NUT-12).
//
// Call [Blind] before asking the mint for signatures and [Unblind] on its reply. [VerifyProofs]
// checks ecash received from someone else. Pass whole batches: the items share their inversions,
// and a mint key that signs many of them earns a table that later calls reuse.
//
// All functions are safe for concurrent use.
package bdhke

import (
	"crypto/rand"
	"strconv"

	"github.com/decred/dcrd/dcrec/secp256k1/v4"

	"nutveil/sdk/fault"
	"nutveil/sdk/internal/curve"
)

// Point is a secp256k1 point in compressed form.
type Point [33]byte

// Scalar is a big-endian integer below the group order n.
type Scalar [32]byte

// DLEQ proves that a blind signature was made with the private half of a given key.
type DLEQ struct{ E, S Scalar }

// chunkSize bounds the working memory of a batch. Larger chunks save no measurable time.
const chunkSize = 128

// Valid reports whether p encodes a point on the curve.
func (p Point) Valid() bool {
	_, err := secp256k1.ParsePubKey(p[:])
	return err == nil
}

// RandomScalar returns a uniformly random scalar in [1, n).
func RandomScalar() Scalar {
	for {
		var k Scalar
		rand.Read(k[:])
		if _, ok := curve.ParseSecret(k); ok {
			return k
		}
	}
}

// inChunks calls work with the bounds of each chunk of count items, until it fails.
func inChunks(count int, work func(start, end int) error) error {
	for start := 0; start < count; start += chunkSize {
		if err := work(start, min(start+chunkSize, count)); err != nil {
			return err
		}
	}
	return nil
}

// itemError names an item of a batch by its position, counted from 1.
func itemError(code fault.Code, item string, index int, problem string) error {
	return fault.New(code, item+" "+strconv.Itoa(index+1)+" "+problem+".")
}
