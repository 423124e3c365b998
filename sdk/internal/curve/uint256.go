package curve

import "encoding/binary"

// uint256 is an integer in little-endian words, from which a multiplication cuts its digits.
type uint256 [8]uint32

var order = uint256{0xd0364141, 0xbfd25e8c, 0xaf48a03b, 0xbaaedce6, 0xfffffffe, 0xffffffff, 0xffffffff, 0xffffffff}

func wordsOf(k *Scalar) (words uint256) {
	b := k.Bytes()
	for i := range words {
		words[i] = binary.BigEndian.Uint32(b[28-4*i:])
	}
	return words
}

// add sets z = a + b mod 2²⁵⁶.
func (z *uint256) add(a, b *uint256) {
	var carry uint64
	for i := range z {
		carry += uint64(a[i]) + uint64(b[i])
		z[i] = uint32(carry)
		carry >>= 32
	}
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
