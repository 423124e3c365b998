package bdhke

import (
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/curve"
)

// Proof is unblinded ecash with the DLEQ proof and blinding factor that its sender passed on.
type Proof struct {
	Key, C Point
	Secret []byte
	Factor Scalar
	DLEQ   DLEQ
}

// VerifyProofs checks, without asking the mint, that each proof was signed with its Key. It does
// not show that a proof is unspent.
//
// One bad proof fails the batch, with its position in the message: fault.InvalidPoint, or
// fault.InvalidDLEQ, which covers a factor outside [1, n).
func VerifyProofs(proofs []Proof) error {
	return inChunks(len(proofs), func(start, end int) error {
		return verifyChunk(proofs[start:end], start)
	})
}

func verifyChunk(proofs []Proof, offset int) error {
	fail := func(code fault.Code, i int, problem string) error {
		return itemError(code, "Proof", offset+i, problem)
	}
	keys := mintKeys.prepare(len(proofs), func(i int) Point { return proofs[i].Key })

	// Rebuild what the mint saw: B_ = Y + r·G and C_ = C + r·K.
	points, products := make([]curve.Affine, 0, 2*len(proofs)), make([]curve.Product, 0, 2*len(proofs))
	for i := range proofs {
		if keys[i] == nil {
			return fail(fault.InvalidPoint, i, badKey)
		}
		c, ok := curve.Decompress(proofs[i].C)
		if !ok {
			return fail(fault.InvalidPoint, i, "has a C that is not a point on the curve")
		}
		r, ok := curve.ParseSecret(proofs[i].Factor)
		if !ok {
			return fail(fault.InvalidDLEQ, i, badFactor)
		}
		y, _ := hashToCurve(proofs[i].Secret)
		points = append(points, y, c)
		products = append(products, curve.Product{Scalar: r, Base: curve.Generator()}, curve.Product{Scalar: r, Base: keys[i].base})
	}
	points = curve.ToAffine(addProducts(points, products))

	claims := make([]claim, len(proofs))
	for i := range claims {
		blinded, signed := &points[2*i], &points[2*i+1]
		if blinded.IsInfinity() || signed.IsInfinity() {
			return fail(fault.InvalidDLEQ, i, badDLEQ)
		}
		claims[i] = claim{i, keys[i], *blinded, *signed, &proofs[i].DLEQ}
	}
	if i, ok := verifyClaimsVarTime(claims); !ok {
		return fail(fault.InvalidDLEQ, i, badDLEQ)
	}
	return nil
}
