package curve

import "encoding/binary"

// An element is an integer modulo p = 2²⁵⁶ − 2³² − 977, held as Σ limb[i]·2^(29i) with eight limbs
// of 29 bits and a top limb of 24. Limbs are signed, so subtraction needs neither bias nor carry.
//
// An element is "carried" if each limb lies in [0, 2²⁹), or [0, 2²⁴) for the top one, give or take
// 2¹². It has "magnitude m" if no limb is larger in absolute value than m carried ones together.
// The difference of two carried elements has magnitude 1.
//
// mul, square and combine return carried elements. A product's columns hold at most eight full
// terms of 58 bits, so they fit an int64 if the operands' magnitudes multiply to 3 or less.
// Any result may alias an operand.
type element [9]int32

const (
	limbBits = 29
	limbMask = 1<<limbBits - 1
	topBits  = 24
	topMask  = 1<<topBits - 1

	// 2²⁵⁶ ≡ 2³² + 977 = wrapHigh·2²⁹ + wrapLow.
	wrapLow  = 977
	wrapHigh = 8
)

var one = element{1}

// setBytes reads a big-endian integer and reports whether it is below p.
func (z *element) setBytes(b *[32]byte) bool {
	w3, w2 := binary.BigEndian.Uint64(b[0:]), binary.BigEndian.Uint64(b[8:])
	w1, w0 := binary.BigEndian.Uint64(b[16:]), binary.BigEndian.Uint64(b[24:])
	*z = element{
		int32(w0 & limbMask),
		int32(w0 >> 29 & limbMask),
		int32((w0>>58 | w1<<6) & limbMask),
		int32(w1 >> 23 & limbMask),
		int32((w1>>52 | w2<<12) & limbMask),
		int32(w2 >> 17 & limbMask),
		int32((w2>>46 | w3<<18) & limbMask),
		int32(w3 >> 11 & limbMask),
		int32(w3 >> 40),
	}
	var reduced element
	return reduced.subtractP(z) == 0
}

// putBytes writes the least non-negative residue, big-endian.
func (z *element) putBytes(b *[32]byte) {
	n := z.canonical()
	binary.BigEndian.PutUint64(b[24:], uint64(n[0])|uint64(n[1])<<29|uint64(n[2])<<58)
	binary.BigEndian.PutUint64(b[16:], uint64(n[2])>>6|uint64(n[3])<<23|uint64(n[4])<<52)
	binary.BigEndian.PutUint64(b[8:], uint64(n[4])>>12|uint64(n[5])<<17|uint64(n[6])<<46)
	binary.BigEndian.PutUint64(b[0:], uint64(n[6])>>18|uint64(n[7])<<11|uint64(n[8])<<40)
}

// canonical returns the one representation of z that lies in [0, p) with every limb in range.
func (z *element) canonical() (n element) {
	// The first pass leaves a value just outside [0, 2²⁵⁶) at worst, and the second one inside.
	combine(&n, z, 1, z, 0)
	combine(&n, &n, 1, &n, 0)
	var reduced element
	n.setIf(&reduced, reduced.subtractP(&n))
	return n
}

// subtractP sets z = a − p mod 2²⁵⁶ for a in [0, 2²⁵⁶), and returns 1 if a ≥ p and 0 otherwise.
func (z *element) subtractP(a *element) int32 {
	carry := int64(wrapHigh<<limbBits + wrapLow)
	for i := range 8 {
		carry += int64(a[i])
		z[i] = int32(carry & limbMask)
		carry >>= limbBits
	}
	carry += int64(a[8])
	z[8] = int32(carry & topMask)
	return int32(carry >> topBits)
}

// isZero returns 1 if z ≡ 0 and 0 otherwise.
func (z *element) isZero() int32 {
	n := z.canonical()
	bits := n[0] | n[1] | n[2] | n[3] | n[4] | n[5] | n[6] | n[7] | n[8]
	return (bits - 1) >> 31 & 1
}

// mayBeZero is false for all but one in 30,000 non-zero elements, and never for zero. A zero of
// magnitude 1 is k·p with |k| < 8, and the low limb of k·p is −977k modulo 2²⁹.
func (z *element) mayBeZero() bool {
	return (z[0]+8*wrapLow)&limbMask < 16*wrapLow
}

// isOdd returns the low bit of the least non-negative residue.
func (z *element) isOdd() int32 { return z.canonical()[0] & 1 }

// setIf sets z = a if flag is 1, and leaves z if flag is 0.
func (z *element) setIf(a *element, flag int32) {
	for i := range z {
		z[i] ^= (z[i] ^ a[i]) & -flag
	}
}

// negateIf sets z = −z if flag is 1, and leaves its value if flag is 0.
func (z *element) negateIf(flag int32) { combine(z, z, 1-2*int64(flag), z, 0) }

// invert sets z = a^(p−2), which is 1/a, or 0 for 0.
// In binary, p − 2 is 223 ones, a zero, 22 ones and 0000101101.
func (z *element) invert(a *element) {
	t, ones2 := sharedPower(a)
	t.squareThenMul(&t, 5, a)
	t.squareThenMul(&t, 3, &ones2)
	z.squareThenMul(&t, 2, a)
}

// sqrt sets z = a^((p+1)/4) and reports whether that is a square root of a.
// In binary, (p+1)/4 is 223 ones, a zero, 22 ones and 00001100.
func (z *element) sqrt(a *element) bool {
	t, ones2 := sharedPower(a)
	t.squareThenMul(&t, 6, &ones2)
	squareTimes(&t, &t, 2)

	var rest element
	square(&rest, &t)
	sub(&rest, &rest, a)
	*z = t
	return rest.isZero() == 1
}

// sharedPower raises a to the leading bits that both exponents above share, and also returns a³.
// onesN is a^(2ᴺ−1).
func sharedPower(a *element) (t, ones2 element) {
	var ones3, ones11, ones22, ones44, ones88 element
	ones2.squareThenMul(a, 1, a)
	ones3.squareThenMul(&ones2, 1, a)
	t.squareThenMul(&ones3, 3, &ones3)
	t.squareThenMul(&t, 3, &ones3)
	ones11.squareThenMul(&t, 2, &ones2)
	ones22.squareThenMul(&ones11, 11, &ones11)
	ones44.squareThenMul(&ones22, 22, &ones22)
	ones88.squareThenMul(&ones44, 44, &ones44)
	t.squareThenMul(&ones88, 88, &ones88)
	t.squareThenMul(&t, 44, &ones44)
	t.squareThenMul(&t, 3, &ones3)
	t.squareThenMul(&t, 23, &ones22)
	return t, ones2
}

// squareThenMul sets z = a^(2ⁿ)·b for n ≥ 1.
func (z *element) squareThenMul(a *element, n int, b *element) {
	var t element
	squareTimes(&t, a, n)
	mul(z, &t, b)
}

// square sets z = a².
func square(z, a *element) { squareTimes(z, a, 1) }
