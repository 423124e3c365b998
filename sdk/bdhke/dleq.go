package bdhke

import (
	"crypto/sha256"
	"encoding/hex"

	"nutveil/sdk/internal/curve"
)

const badDLEQ = "has an invalid DLEQ proof: it cannot be shown to come from the mint's published key"

// A claim is that signed = a·blinded, where key = a·G.
type claim struct {
	index           int
	key             *mintKey
	blinded, signed curve.Affine
	proof           *DLEQ
}

// verifyClaimsVarTime returns the index of the first claim whose proof fails:
//
//	R₁ = s·G − e·K   R₂ = s·B_ − e·C_   e = challenge(R₁, R₂, K, C_)
func verifyClaimsVarTime(claims []claim) (index int, ok bool) {
	if len(claims) == 0 {
		return 0, true
	}
	points := make([]curve.Affine, 0, 2*len(claims))
	for i := range claims {
		points = append(points, claims[i].blinded, claims[i].signed)
	}
	bases := curve.NewBases(points)

	products := make([]curve.Product, 0, 4*len(claims))
	for i := range claims {
		e, eInRange := curve.ParseScalar(claims[i].proof.E)
		s, sInRange := curve.ParseScalar(claims[i].proof.S)
		if !eInRange || !sInRange {
			// That puts the commitments at infinity, so that the proof fails below, in its turn.
			e.Zero()
			s.Zero()
		}
		e.Negate()
		products = append(products,
			curve.Product{Scalar: s, Base: curve.Generator()}, curve.Product{Scalar: e, Base: claims[i].key.base},
			curve.Product{Scalar: s, Base: bases[2*i]}, curve.Product{Scalar: e, Base: bases[2*i+1]})
	}
	points = curve.ToAffine(curve.AddPairsVarTime(products))

	for i := range claims {
		c, r1, r2 := &claims[i], &points[2*i], &points[2*i+1]
		if r1.IsInfinity() || r2.IsInfinity() || challenge(r1, r2, &c.key.point, &c.signed) != c.proof.E {
			return c.index, false
		}
	}
	return 0, true
}

// challenge hashes the points' uncompressed forms, written as hexadecimal text.
func challenge(r1, r2, key, signed *curve.Affine) Scalar {
	var text [4 * 130]byte
	for i, point := range [...]*curve.Affine{r1, r2, key, signed} {
		encoded := point.Uncompressed()
		hex.Encode(text[i*130:], encoded[:])
	}
	return sha256.Sum256(text[:])
}
