package curve

import "encoding/binary"

// A Scalar is an integer modulo the group order n, always reduced.
type Scalar struct{ words uint256 }

// uint256 is an integer in little-endian words.
type uint256 [8]uint32

var (
	order = uint256{0xd0364141, 0xbfd25e8c, 0xaf48a03b, 0xbaaedce6, 0xfffffffe, 0xffffffff, 0xffffffff, 0xffffffff}
	// orderWrap is 2²⁵⁶ − n, a number of 129 bits.
	orderWrap = uint256{0x2fc9bebf, 0x402da173, 0x50b75fc4, 0x45512319, 1}
)

// ParseScalar reduces a big-endian integer modulo n, and reports whether it was below n already.
func ParseScalar(b [32]byte) (k Scalar, inRange bool) {
	var words uint256
	for i := range words {
		words[i] = binary.BigEndian.Uint32(b[28-4*i:])
	}
	k, subtracted := reduceOnce(&words, 0)
	return k, subtracted == 0
}

// ParseSecret reads a big-endian integer, and reports whether it lies in [1, n).
func ParseSecret(b [32]byte) (k Scalar, ok bool) {
	k, ok = ParseScalar(b)
	return k, ok && !k.IsZero()
}

// Bytes returns k big-endian.
func (k Scalar) Bytes() (b [32]byte) {
	for i, word := range k.words {
		binary.BigEndian.PutUint32(b[28-4*i:], word)
	}
	return b
}

// IsZero reports whether k is 0.
func (k Scalar) IsZero() bool {
	var bits uint32
	for _, word := range k.words {
		bits |= word
	}
	return bits == 0
}

// Add returns k + j.
func (k Scalar) Add(j Scalar) Scalar {
	carry := k.words.add(&k.words, &j.words)
	sum, _ := reduceOnce(&k.words, carry)
	return sum
}

// Neg returns −k.
func (k Scalar) Neg() Scalar {
	k.words.sub(&order, &k.words)
	negated, _ := reduceOnce(&k.words, 0)
	return negated
}

// NegIf returns −k if flag is 1, and k if flag is 0.
func (k Scalar) NegIf(flag byte) Scalar {
	negated := k.Neg()
	k.words.setIf(&negated.words, uint32(flag))
	return k
}

// Mul returns k·j.
func (k Scalar) Mul(j Scalar) Scalar {
	low, high := mulWide(&k.words, &j.words)
	// Each fold of high·2²⁵⁶ ≡ high·orderWrap shortens the number: 512, 386, 260, 257 bits.
	for range 3 {
		var folded uint256
		folded, high = mulWide(&high, &orderWrap)
		high.add(&high, &uint256{low.add(&low, &folded)})
	}
	product, _ := reduceOnce(&low, high[0])
	return product
}

// reduceOnce reduces carry·2²⁵⁶ + a, which must be below 2n, and returns 1 if it subtracted n.
func reduceOnce(a *uint256, carry uint32) (k Scalar, subtracted uint32) {
	subtracted = carry | k.words.add(a, &orderWrap)
	k.words.setIf(a, subtracted^1)
	return k, subtracted
}

// add sets z = a + b mod 2²⁵⁶ and returns the carry.
func (z *uint256) add(a, b *uint256) uint32 {
	var carry uint64
	for i := range z {
		carry += uint64(a[i]) + uint64(b[i])
		z[i] = uint32(carry)
		carry >>= 32
	}
	return uint32(carry)
}

// sub sets z = a − b mod 2²⁵⁶.
func (z *uint256) sub(a, b *uint256) {
	var borrow int64
	for i := range z {
		borrow += int64(a[i]) - int64(b[i])
		z[i] = uint32(borrow)
		borrow >>= 32
	}
}

// setIf sets z = a if flag is 1, and leaves z if flag is 0.
func (z *uint256) setIf(a *uint256, flag uint32) {
	for i := range z {
		z[i] ^= (z[i] ^ a[i]) & -flag
	}
}

// bits returns count ≤ 32 bits of z from position start on. Bits past the end are 0.
func (z *uint256) bits(start, count uint) int {
	var pair uint64
	if i := start / 32; i < 7 {
		pair = uint64(z[i]) | uint64(z[i+1])<<32
	} else if i == 7 {
		pair = uint64(z[7])
	}
	return int(pair >> (start % 32) & (1<<count - 1))
}

// mulWide returns both halves of a·b.
func mulWide(a, b *uint256) (low, high uint256) {
	var product [16]uint32
	for i := range a {
		var carry uint64
		for j := range b {
			carry += uint64(a[i])*uint64(b[j]) + uint64(product[i+j])
			product[i+j] = uint32(carry)
			carry >>= 32
		}
		product[i+8] = uint32(carry)
	}
	return uint256(product[:8]), uint256(product[8:])
}
