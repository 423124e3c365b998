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
		ys, products := make([]curve.Affine, end-start), make([]curve.Product, end-start)
		for i := range ys {
			r, ok := curve.ParseSecret(factors[start+i])
			if !ok {
				return itemError(fault.InvalidArgument, "Output", start+i, badFactor)
			}
			ys[i], _ = hashToCurve(secrets[start+i])
			products[i] = curve.Product{Scalar: r, Base: curve.Generator()}
		}
		if i, ok := compress(blinded[start:end], addProducts(ys, products)); !ok {
			return itemError(fault.InvalidArgument, "Output", start+i, "has a blinding factor that cancels its secret")
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return blinded, nil
}

// addProducts returns points[i] + products[i] for each i.
func addProducts(points []curve.Affine, products []curve.Product) []curve.Jacobian {
	sums := curve.MulAll(products)
	for i := range sums {
		sums[i] = sums[i].Add(&points[i])
	}
	return sums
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
