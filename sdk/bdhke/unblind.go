package bdhke

import (
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/curve"
)

// Signature is a mint's blind signature together with what the wallet knows about its request.
type Signature struct {
	Key     Point  // K, the mint's key for the amount
	Blinded Point  // B_; read only to verify DLEQ
	Signed  Point  // C_
	Factor  Scalar // r
	DLEQ    *DLEQ  // nil if the mint sent none
}

// Unblind verifies every DLEQ proof that is present and returns C = C_ − r·K for each signature.
//
// One bad signature fails the batch, with its position in the message: fault.InvalidPoint,
// fault.InvalidDLEQ, or fault.InvalidArgument for a factor outside [1, n).
func Unblind(signatures []Signature) ([]Point, error) {
	unblinded := make([]Point, len(signatures))
	err := inChunks(len(signatures), func(start, end int) error {
		return unblindChunk(unblinded[start:end], signatures[start:end], start)
	})
	if err != nil {
		return nil, err
	}
	return unblinded, nil
}

func unblindChunk(unblinded []Point, signatures []Signature, offset int) error {
	fail := func(code fault.Code, i int, problem string) error {
		return itemError(code, "Signature", offset+i, problem)
	}
	keys := mintKeys.prepare(len(signatures), func(i int) Point { return signatures[i].Key })
	points, products := make([]curve.Affine, len(signatures)), make([]curve.Product, len(signatures))
	claims := make([]claim, 0, len(signatures))
	for i := range signatures {
		signature, key := &signatures[i], keys[i]
		r, ok := curve.ParseSecret(signature.Factor)
		if !ok {
			return fail(fault.InvalidArgument, i, badFactor)
		}
		if key == nil {
			return fail(fault.InvalidPoint, i, badKey)
		}
		signed, ok := curve.Decompress(signature.Signed)
		if !ok {
			return fail(fault.InvalidPoint, i, "has a C_ that is not a point on the curve")
		}
		if signature.DLEQ != nil {
			blinded, ok := curve.Decompress(signature.Blinded)
			if !ok {
				return fail(fault.InvalidPoint, i, "has a B_ that is not a point on the curve")
			}
			claims = append(claims, claim{i, key, blinded, signed, signature.DLEQ})
		}
		points[i], products[i] = signed, curve.Product{Scalar: *r.Negate(), Base: key.base}
	}
	if i, ok := verifyClaimsVarTime(claims); !ok {
		return fail(fault.InvalidDLEQ, i, badDLEQ)
	}
	if i, ok := compress(unblinded, addProducts(points, products)); !ok {
		return fail(fault.InvalidPoint, i, "unblinds to the point at infinity")
	}
	return nil
}
