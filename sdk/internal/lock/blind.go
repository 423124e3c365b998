package lock

import (
	"crypto/sha256"

	"nutveil/sdk/bdhke"
	"nutveil/sdk/internal/curve"
	"nutveil/sdk/keys"
)

// NUT-28: a sender with the ephemeral key e puts P' = P + r·G in a slot, where r hashes the slot and
// x(e·P). The owner of P = ±p·G finds r from x(p·E), and signs with r ± p.

// tweak is r. It has no value with a chance of 2⁻²⁵⁶.
func tweak(shared bdhke.Point, slot int) (r curve.Scalar, ok bool) {
	message := append(append([]byte("Cashu_P2BK_v1"), shared[1:]...), byte(slot))
	if r, ok = curve.ParseSecret(sha256.Sum256(message)); !ok {
		r, ok = curve.ParseSecret(sha256.Sum256(append(message, 0xff)))
	}
	return r, ok
}

// blindKeys blinds the valid keys of a path, whose first is in slot.
func blindKeys(list []bdhke.Point, slot int, e curve.Scalar) (blinded []bdhke.Point, ok bool) {
	for i, key := range list {
		p, _ := curve.Decompress(key)
		shared := curve.ToAffine([]curve.Jacobian{curve.NewBases([]curve.Affine{p})[0].Mul(e)})[0]
		r, ok := tweak(shared.Compressed(), slot+i)
		sum := curve.ToAffine([]curve.Jacobian{curve.Generator().Mul(r).Add(&p)})[0]
		if !ok || sum.IsInfinity() {
			return nil, false
		}
		blinded = append(blinded, sum.Compressed())
	}
	return blinded, true
}

// tableFrom is the number of multiplications that repay a point's table.
const tableFrom = 16

// unblindKeys tries each candidate on the keys of a path, whose first is in slot. It calls found
// with the key's position, the candidate's, and the private key that signs.
func unblindKeys(list []bdhke.Point, slot int, ephemeral curve.Affine, candidates []keys.KeyPair, found func(key, candidate int, private bdhke.Scalar)) {
	base := curve.NewBases([]curve.Affine{ephemeral})[0]
	if len(candidates) >= tableFrom {
		base = curve.NewTable(&ephemeral)
	}
	products := make([]curve.Product, len(candidates))
	for i, candidate := range candidates {
		p, _ := curve.ParseScalar(candidate.Private)
		products[i] = curve.Product{Scalar: p, Base: base}
	}
	shared := curve.ToAffine(curve.MulAll(products))
	for position, key := range list {
		for i := range candidates {
			r, ok := tweak(shared[i].Compressed(), slot+position)
			if !ok {
				r.SetInt(1)
			}
			products[i] = curve.Product{Scalar: *r.Negate(), Base: curve.Generator()}
		}
		blinded, _ := curve.Decompress(key)
		sums := curve.MulAll(products)
		for i := range sums {
			sums[i] = sums[i].Add(&blinded)
		}
		for i, unblinded := range curve.ToAffine(sums) {
			if public := bdhke.Point(unblinded.Compressed()); !unblinded.IsInfinity() && xOf(public) == xOf(candidates[i].Public) {
				p, _ := curve.ParseScalar(candidates[i].Private)
				if public != candidates[i].Public {
					p.Negate()
				}
				found(position, i, p.Add(products[i].Scalar.Negate()).Bytes())
			}
		}
	}
}
