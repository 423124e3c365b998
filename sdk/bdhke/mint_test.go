package bdhke

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"

	"github.com/decred/dcrd/dcrec/secp256k1/v4"
)

// This file is a mint and a wallet on decred's plain functions, sharing no arithmetic with ours.

func seededScalar(label string, i int) Scalar { return sha256.Sum256(fmt.Append(nil, label, i)) }

func plainScalar(k Scalar) *secp256k1.ModNScalar {
	var s secp256k1.ModNScalar
	s.SetByteSlice(k[:])
	return &s
}

func negated(k Scalar) Scalar { return plainScalar(k).Negate().Bytes() }

func plainParse(p Point) *secp256k1.PublicKey {
	key, err := secp256k1.ParsePubKey(p[:])
	if err != nil {
		panic(err)
	}
	return key
}

func plainJacobian(p Point) *secp256k1.JacobianPoint {
	var j secp256k1.JacobianPoint
	plainParse(p).AsJacobian(&j)
	return &j
}

func plainEncode(j *secp256k1.JacobianPoint) Point {
	j.ToAffine()
	return Point(secp256k1.NewPublicKey(&j.X, &j.Y).SerializeCompressed())
}

func plainPublic(k Scalar) Point {
	return Point(secp256k1.PrivKeyFromBytes(k[:]).PubKey().SerializeCompressed())
}

func plainMul(k Scalar, p Point) Point {
	var product secp256k1.JacobianPoint
	secp256k1.ScalarMultNonConst(plainScalar(k), plainJacobian(p), &product)
	return plainEncode(&product)
}

func plainAdd(p, q Point) Point {
	var sum secp256k1.JacobianPoint
	secp256k1.AddNonConst(plainJacobian(p), plainJacobian(q), &sum)
	return plainEncode(&sum)
}

func plainHashToCurve(message []byte) Point {
	digest := sha256.Sum256(append([]byte("Secp256k1_HashToCurve_Cashu_"), message...))
	for counter := uint32(0); ; counter++ {
		x := sha256.Sum256(binary.LittleEndian.AppendUint32(digest[:], counter))
		if _, err := secp256k1.ParsePubKey(append([]byte{2}, x[:]...)); err == nil {
			return Point(append([]byte{2}, x[:]...))
		}
	}
}

// issue runs the protocol for one secret with the mint's private key a.
func issue(a Scalar, secret []byte, r Scalar) (Signature, Proof) {
	y, key := plainHashToCurve(secret), plainPublic(a)
	blinded := plainAdd(y, plainPublic(r))
	signed := plainMul(a, blinded)

	nonce := Scalar(sha256.Sum256(append(a[:], blinded[:]...)))
	var text []byte
	for _, p := range []Point{plainPublic(nonce), plainMul(nonce, blinded), key, signed} {
		text = hex.AppendEncode(text, plainParse(p).SerializeUncompressed())
	}
	e := Scalar(sha256.Sum256(text))
	dleq := DLEQ{e, plainScalar(e).Mul(plainScalar(a)).Add(plainScalar(nonce)).Bytes()}
	return Signature{key, blinded, signed, r, &dleq}, Proof{key, plainMul(a, y), secret, r, dleq}
}

// issueBatch issues count secrets, taking the given number of mint keys in turn.
func issueBatch(count, keys int) ([]Signature, []Proof) {
	signatures, proofs := make([]Signature, count), make([]Proof, count)
	for i := range count {
		secret := fmt.Appendf(nil, "%x", seededScalar("secret", i))
		signatures[i], proofs[i] = issue(seededScalar("key", i%keys), secret, seededScalar("factor", i))
	}
	return signatures, proofs
}

func blindInputs(proofs []Proof) (secrets [][]byte, factors []Scalar) {
	for _, proof := range proofs {
		secrets, factors = append(secrets, proof.Secret), append(factors, proof.Factor)
	}
	return secrets, factors
}
