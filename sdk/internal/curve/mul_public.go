package curve

// halfDigits bounds the non-adjacent form of half a split scalar, which is below 2¹²⁸.
const halfDigits = 130

// A strand is one short scalar, in width-5 non-adjacent form, and the multiples it indexes.
type strand struct {
	digits    [halfDigits]int8
	multiples []Affine
}

// combineVarTime returns j·a + k·b. Its timing reveals j and k.
func combineVarTime(j Scalar, a Base, k Scalar, b Base) Jacobian {
	var (
		sum     accumulator
		strands [4]strand
		images  [2][plainRowSize]Affine
	)
	scalars, bases := [2]Scalar{j, k}, [2]Base{a, b}

	// Bases without a table share one run of 128 doublings (Strauss), as k·P = k₁·P + k₂·λP.
	count := 0
	for i, base := range bases {
		if base.HasTable() {
			continue
		}
		k1, k2 := splitVarTime(scalars[i])
		applyLambda(images[i][:], base.multiples)
		strands[count].multiples, strands[count+1].multiples = base.multiples, images[i][:]
		strands[count].recodeVarTime(k1)
		strands[count+1].recodeVarTime(k2)
		count += 2
	}
	if count > 0 {
		sum.interleaveVarTime(strands[:count])
	}

	for i, base := range bases {
		if base.HasTable() {
			sum.addRowsVarTime(base, scalars[i])
		}
	}
	return sum.Jacobian
}

// interleaveVarTime sets p, which starts at infinity, to the sum of the strands' products.
func (p *accumulator) interleaveVarTime(strands []strand) {
	for bit := halfDigits - 1; bit >= 0; bit-- {
		p.double()
		for i := range strands {
			if digit := strands[i].digits[bit]; digit != 0 {
				term := &strands[i].multiples[max(digit, -digit)/2]
				p.addVarTime(&term.x, &term.y, digit < 0)
			}
		}
	}
}

// addRowsVarTime adds k·b, reading each digit's entry of the table directly.
func (p *accumulator) addRowsVarTime(b Base, k Scalar) {
	odd, negated := makeOdd(k)
	for i := range tableRows {
		index, negative := oddDigit(&odd, i, tableWindow, tableRows)
		term := &b.row(i)[index]
		p.addVarTime(&term.x, &term.y, negative != negated)
	}
}

// recodeVarTime writes k, a short two's-complement integer, with odd digits in [−15, 15] that have
// at least four zeros between them.
func (s *strand) recodeVarTime(k uint256) {
	const width = plainWindow + 1
	sign := 1
	if k[7]>>31 == 1 {
		k.sub(&uint256{}, &k)
		sign = -1
	}
	carry := 0
	for bit := uint(0); bit < halfDigits; {
		digit := k.bits(bit, width) + carry
		if digit&1 == 0 {
			bit++
			continue
		}
		carry = digit >> (width - 1)
		s.digits[bit] = int8(sign * (digit - carry<<width))
		bit += width
	}
}
