package keys

import (
	"crypto/rand"
	"crypto/sha256"

	"github.com/decred/dcrd/dcrec/secp256k1/v4"

	"nutveil/sdk/bdhke"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/curve"
)

var errSigningFailed = fault.New(fault.Internal, "The signature failed its own check and was withheld. Try again.")

// Sign returns a BIP-340 signature of message, which it does not hash first.
// It fails with fault.InvalidArgument unless the key lies in [1, n).
func Sign(private bdhke.Scalar, message []byte) ([64]byte, error) {
	var aux [32]byte
	rand.Read(aux[:])
	return signWithAux(private, message, aux)
}

func signWithAux(private bdhke.Scalar, message []byte, aux [32]byte) (signature [64]byte, err error) {
	d, ok := curve.ParseSecret(private)
	if !ok {
		return signature, fault.New(fault.InvalidArgument, "The private key is zero or not below the group order.")
	}
	// BIP-340 keeps only x-coordinates, so each secret is negated if its point's y is odd.
	public := publicKeys(d)[0]
	d = negateIf(d, public[0]&1)

	masked := taggedHash("BIP0340/aux", aux[:])
	for i, b := range d.Bytes() {
		masked[i] ^= b
	}
	k, _ := curve.ParseScalar(taggedHash("BIP0340/nonce", masked[:], public[1:], message))
	if k.IsZero() {
		return signature, errSigningFailed
	}
	r := publicKeys(k)[0]
	k = negateIf(k, r[0]&1)

	e := challenge(r[1:], public, message)
	copy(signature[:32], r[1:])
	e.Mul(&d).Add(&k).PutBytesUnchecked(signature[32:])

	// A miscalculated signature can reveal the key.
	if !Verify(public, message, signature) {
		return [64]byte{}, errSigningFailed
	}
	return signature, nil
}

// Verify reports whether signature is a BIP-340 signature of message, which it does not hash first.
// Only the key's x-coordinate counts. The time taken depends on all three arguments.
func Verify(public bdhke.Point, message []byte, signature [64]byte) bool {
	public[0] = secp256k1.PubKeyFormatCompressedEven
	key, err := secp256k1.ParsePubKey(public[:])
	var r secp256k1.FieldVal
	s, sInRange := curve.ParseScalar([32]byte(signature[32:]))
	if err != nil || !sInRange || r.SetByteSlice(signature[:32]) {
		return false
	}
	e := challenge(signature[:32], public, message)

	// R = s·G − e·P. G is multiplied like any point, since core.wasm leaves out decred's table for it.
	var g, p, sG, minusEP, sum secp256k1.JacobianPoint
	g.X.SetByteSlice(secp256k1.Params().Gx.Bytes())
	g.Y.SetByteSlice(secp256k1.Params().Gy.Bytes())
	g.Z.SetInt(1)
	key.AsJacobian(&p)
	secp256k1.ScalarMultNonConst(&s, &g, &sG)
	secp256k1.ScalarMultNonConst(e.Negate(), &p, &minusEP)
	secp256k1.AddNonConst(&sG, &minusEP, &sum)

	// Infinity becomes (0, 0), and no point on the curve has y = 0.
	sum.ToAffine()
	return !sum.Y.IsZero() && !sum.Y.IsOdd() && sum.X.Equals(&r)
}

func challenge(r []byte, public bdhke.Point, message []byte) curve.Scalar {
	e, _ := curve.ParseScalar(taggedHash("BIP0340/challenge", r, public[1:], message))
	return e
}

// negateIf returns −k if flag is 1 and k if it is 0, as k − 2·flag·k, which needs no branch.
func negateIf(k curve.Scalar, flag byte) curve.Scalar {
	var term curve.Scalar
	return *term.SetInt(2 * uint32(flag)).Mul(&k).Negate().Add(&k)
}

func taggedHash(tag string, parts ...[]byte) [32]byte {
	tagHash := sha256.Sum256([]byte(tag))
	data := append(append(make([]byte, 0, 160), tagHash[:]...), tagHash[:]...)
	for _, part := range parts {
		data = append(data, part...)
	}
	return sha256.Sum256(data)
}
