package curve

import "github.com/decred/dcrd/dcrec/secp256k1/v4"

// A Scalar is decred's integer modulo the group order n.
type Scalar = secp256k1.ModNScalar

// ParseScalar reduces a big-endian integer modulo n, and reports whether it was below n already.
func ParseScalar(b [32]byte) (k Scalar, inRange bool) {
	overflow := k.SetBytes(&b)
	return k, overflow == 0
}

// ParseSecret reads a big-endian integer, and reports whether it lies in [1, n).
func ParseSecret(b [32]byte) (k Scalar, ok bool) {
	overflow := k.SetBytes(&b)
	return k, overflow|k.IsZeroBit() == 0
}

// FromKey returns the point of a key that decred has parsed.
func FromKey(key *secp256k1.PublicKey) (p Affine) {
	var point secp256k1.JacobianPoint
	key.AsJacobian(&point)
	p.x.setBytes(point.X.Normalize().Bytes())
	p.y.setBytes(point.Y.Normalize().Bytes())
	return p
}
