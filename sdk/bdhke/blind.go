package bdhke

import (
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/curve"
)

const badFactor = "has a blinding factor that is zero or not below the group order"

// Blind returns B_ = HashToCurve(secret) + r·G for each secret and its blinding factor r.
// It fails with fault.InvalidArgument unless every secret has a factor in [1, n).
func Blind(secrets [][]byte, factors []Scalar) ([]Point, error) {
	if len(secrets) != len(factors) {
		return nil, fault.New(fault.InvalidArgument, "Blinding needs exactly one factor for each secret.")
	}
	blinded := make([]Point, len(secrets))
	err := inChunks(len(secrets), func(start, end int) error {
		sums := make([]curve.Jacobian, 0, end-start)
		for i := start; i < end; i++ {
			r, ok := curve.ParseSecret(factors[i])
			if !ok {
				return itemError(fault.InvalidArgument, "Output", i, badFactor)
			}
			sums = append(sums, blind(secrets[i], r))
		}
		if i, ok := compress(blinded[start:end], sums); !ok {
			return itemError(fault.InvalidArgument, "Output", start+i, "has a blinding factor that cancels its secret")
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return blinded, nil
}

func blind(secret []byte, r curve.Scalar) curve.Jacobian {
	y, _ := hashToCurve(secret)
	return curve.Generator().Mul(r).Add(&y)
}

// compress encodes points, or returns the index of the first one at infinity.
func compress(encoded []Point, points []curve.Jacobian) (index int, ok bool) {
	affine := curve.ToAffine(points)
	for i := range affine {
		if affine[i].IsInfinity() {
			return i, false
		}
		encoded[i] = affine[i].Compressed()
	}
	return 0, true
}
