package keys

import (
	"crypto/rand"
	"crypto/sha256"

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
	point := curve.ToAffine([]curve.Jacobian{curve.Generator().Mul(d)})
	public := point[0].Compressed()
	oddPublic := public[0] & 1
	d = d.NegIf(oddPublic)

	masked := taggedHash("BIP0340/aux", aux[:])
	for i, b := range d.Bytes() {
		masked[i] ^= b
	}
	k, _ := curve.ParseScalar(taggedHash("BIP0340/nonce", masked[:], public[1:], message))
	if k.IsZero() {
		return signature, errSigningFailed
	}
	r := publicKeys(k)[0]
	k = k.NegIf(r[0] & 1)

	e, _ := curve.ParseScalar(taggedHash("BIP0340/challenge", r[1:], public[1:], message))
	s := k.Add(e.Mul(d))

	// A miscalculated signature can reveal the key, so check that s·G − e·P is R, with an even y.
	check := curve.CombineVarTime(s, curve.Generator(), e.NegIf(oddPublic^1), curve.NewBases(point)[0])
	r[0] = 2
	if curve.ToAffine([]curve.Jacobian{check})[0].Compressed() != r {
		return signature, errSigningFailed
	}
	sBytes := s.Bytes()
	copy(signature[:32], r[1:])
	copy(signature[32:], sBytes[:])
	return signature, nil
}

func taggedHash(tag string, parts ...[]byte) [32]byte {
	tagHash := sha256.Sum256([]byte(tag))
	data := append(append(make([]byte, 0, 160), tagHash[:]...), tagHash[:]...)
	for _, part := range parts {
		data = append(data, part...)
	}
	return sha256.Sum256(data)
}
