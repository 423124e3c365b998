package curve

// secp256k1 has cube roots of unity β (mod p) and λ (mod n) with λ·(x, y) = (βx, y), which lets a
// scalar be split into two of half the length (Gallant, Lambert and Vanstone).
var (
	beta = element{0x119501ee, 0x09cb6143, 0x1d626570, 0x0092ea25, 0x034e99cf, 0x03cf561a, 0x1c41b991, 0x056caf80, 0x007ae96a}

	// (a₁, −b₁) and (a₂, a₁) are a short basis of the pairs (x, y) with x + yλ ≡ 0 (mod n).
	basisA1 = uint256{0x9284eb15, 0xe86c90e4, 0xa7d46bcd, 0x3086d221}
	basisB1 = uint256{0x0abfe4c3, 0x6f547fa9, 0x010e8828, 0xe4437ed6}
	basisA2 = uint256{0x9d44cfd8, 0x57c1108d, 0xa8e2f3f6, 0x14ca50f7, 0x00000001}

	// a₁/n and b₁/n, scaled by 2³⁸⁴ and rounded.
	ratioA1 = uint256{0x45dbb031, 0xe893209a, 0x71e8ca7f, 0x3daa8a14, 0x9284eb15, 0xe86c90e4, 0xa7d46bcd, 0x3086d221}
	ratioB1 = uint256{0x8ac47f71, 0x1571b4ae, 0x9df506c6, 0x221208ac, 0x0abfe4c4, 0x6f547fa9, 0x010e8828, 0xe4437ed6}
)

// applyLambda sets images[i] = λ·points[i].
func applyLambda(images, points []Affine) {
	copy(images, points)
	for i := range images {
		mul(&images[i].x, &images[i].x, &beta)
	}
}

// splitVarTime returns k₁ and k₂ in two's complement, with k ≡ k₁ + k₂λ and |k₁|, |k₂| < 2¹²⁸.
// They are (k, 0) less the nearest lattice point:
//
//	c₁ = round(k·a₁/n)   c₂ = round(k·b₁/n)
//	k₁ = k − c₁a₁ − c₂a₂   k₂ = c₁b₁ − c₂a₁
func splitVarTime(k Scalar) (k1, k2 uint256) {
	words := wordsOf(&k)
	c1, c2 := scaleAndRound(&words, &ratioA1), scaleAndRound(&words, &ratioB1)
	c1a1, _ := mulWide(&c1, &basisA1)
	c2a2, _ := mulWide(&c2, &basisA2)
	c1b1, _ := mulWide(&c1, &basisB1)
	c2a1, _ := mulWide(&c2, &basisA1)
	k1.sub(&words, &c1a1)
	k1.sub(&k1, &c2a2)
	k2.sub(&c1b1, &c2a1)
	return k1, k2
}

// scaleAndRound returns round(k·ratio / 2³⁸⁴).
func scaleAndRound(k, ratio *uint256) (c uint256) {
	_, high := mulWide(k, ratio)
	c.add(&uint256{high[4], high[5], high[6], high[7]}, &uint256{high[3] >> 31})
	return c
}
