package curve

// Mul returns k·b. The operations it runs and the memory it reads do not depend on k.
func (b Base) Mul(k Scalar) Jacobian {
	var sum accumulator
	odd, negated := makeOdd(k)
	if b.HasTable() {
		sum.sumRows(b, &odd)
	} else {
		sum.doubleAndAdd(b, &odd)
	}
	sum.y.negateIf(negated)
	return sum.Jacobian
}

// sumRows sets p = Σ dᵢ·32ⁱ·b.
//
// Before row i the sum is an odd multiple of b, smaller than 32ⁱ, and the term is a multiple of at
// least 32ⁱ. They can be equal or opposite only once they reach n together, in the last row.
func (p *accumulator) sumRows(b Base, k *uint256) {
	var term Affine
	for i := range tableRows {
		index, negative := oddDigit(k, i, tableWindow, tableRows)
		pick(&term, b.row(i), index, negative)
		switch i {
		case 0:
			p.set(&term)
		case tableRows - 1:
			p.add(&term)
		default:
			p.addDistinct(&term)
		}
	}
}

// doubleAndAdd sets p = Σ dᵢ·16ⁱ·b, from the top digit down.
//
// The sum is a non-zero multiple of 16·b when a term smaller than 16·b is added. They can be equal
// or opposite only once the sum nears n, at the last digit.
func (p *accumulator) doubleAndAdd(b Base, k *uint256) {
	var term Affine
	for i := plainDigits - 1; i >= 0; i-- {
		index, negative := oddDigit(k, i, plainWindow, plainDigits)
		pick(&term, b.multiples, index, negative)
		if i == plainDigits-1 {
			p.set(&term)
			continue
		}
		for range plainWindow {
			p.double()
		}
		if i == 0 {
			p.add(&term)
		} else {
			p.addDistinct(&term)
		}
	}
}

// makeOdd returns whichever of k and n − k is odd, and 1 if that is n − k. For 0 it returns n.
func makeOdd(k Scalar) (odd uint256, negated int32) {
	words := wordsOf(&k)
	isOdd := words[0] & 1
	odd.sub(&order, &words)
	odd.setIf(&words, isOdd)
	return odd, int32(isOdd ^ 1)
}

// oddDigit returns digit i of an odd k = Σ dᵢ·2^(wi) as dᵢ = ±(2·index + 1). No digit is zero, so
// no addition is ever skipped.
//
// If vᵢ are the ordinary w-bit digits of (k − 1)/2 + 2^(w·count − 1), then dᵢ = 2vᵢ − (2ʷ − 1).
func oddDigit(k *uint256, i, w, count int) (index int, negative int32) {
	half := 1 << (w - 1)
	v := k.bits(uint(w*i+1), uint(w))
	if i == count-1 {
		v |= half
	}
	isNegative := v>>(w-1) ^ 1
	return (v ^ -isNegative) & (half - 1), int32(isNegative)
}
