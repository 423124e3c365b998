package bdhke

import (
	"crypto/sha256"
	"encoding/binary"

	"nutveil/sdk/internal/curve"
)

const hashDomain = "Secp256k1_HashToCurve_Cashu_"

// HashToCurve returns the point Y that NUT-00 assigns to a message. As that definition tries
// candidates until one is on the curve, the time taken depends on the message's hash.
func HashToCurve(message []byte) Point {
	_, encoded := hashToCurve(message)
	return encoded
}

func hashToCurve(message []byte) (curve.Affine, Point) {
	// The capacity keeps an ordinary secret of 64 characters off the heap.
	tagged := append(make([]byte, 0, 128), hashDomain...)
	digest := sha256.Sum256(append(tagged, message...))

	var attempt [sha256.Size + 4]byte
	copy(attempt[:], digest[:])
	// Half of all candidates succeed.
	for counter := uint32(0); ; counter++ {
		binary.LittleEndian.PutUint32(attempt[sha256.Size:], counter)
		x := sha256.Sum256(attempt[:])
		candidate := Point{2}
		copy(candidate[1:], x[:])
		if y, ok := curve.Decompress(candidate); ok {
			return y, candidate
		}
	}
}
