package wire

import "strings"

// Bech32Alphabet gives the character of each five-bit value.
const Bech32Alphabet = "qpzry9x8gf2tvdw0s3jn54khce6mua7l"

// Checksum is what the checksum of an intact text comes to.
type Checksum uint32

// The checksums of BIP-173 and BIP-350.
const (
	Bech32  Checksum = 1
	Bech32m Checksum = 0x2bc830a3
)

// End returns the first end of a word at which the checksum holds, or 0. text is what Join returned,
// in lower case and from the item's start. A library checks only text whose end is known.
func (want Checksum) End(text string, gaps []bool, separator int) int {
	sum := uint32(1)
	for _, c := range []byte(text[:separator]) {
		sum = bech32Step(sum, c>>5)
	}
	sum = bech32Step(sum, 0)
	for _, c := range []byte(text[:separator]) {
		sum = bech32Step(sum, c&31)
	}
	for end := separator + 1; end < len(text); {
		value := strings.IndexByte(Bech32Alphabet, text[end])
		if value < 0 {
			break
		}
		sum = bech32Step(sum, byte(value))
		if end++; Checksum(sum) == want && end > separator+6 && EndsWord(text, gaps, end) {
			return end
		}
	}
	return 0
}

// EndsWord reports whether a word of joined text can end before the byte at end.
func EndsWord(joined string, gaps []bool, end int) bool {
	return end == len(joined) || gaps[end] || !IsAlphanumeric(joined[end])
}

// EndsItem is EndsWord for an item without a checksum. It also refuses an end that comes after two
// short words, which are not lines of a wrapped item but may complete one that was cut off.
func EndsItem(joined string, gaps []bool, end int) bool {
	const shortWord = 9
	words := 0
	for at, wordEnd := end-1, end; at > 0 && wordEnd-at <= shortWord && words < 2; at-- {
		if gaps[at] {
			words, wordEnd = words+1, at
		}
	}
	return words < 2 && EndsWord(joined, gaps, end)
}

func bech32Step(sum uint32, value byte) uint32 {
	top := sum >> 25
	sum = sum&0x1ffffff<<5 ^ uint32(value)
	for i, generator := range [5]uint32{0x3b6a57b2, 0x26508e6d, 0x1ea119fa, 0x3d4233dd, 0x2a1462b3} {
		if top>>i&1 == 1 {
			sum ^= generator
		}
	}
	return sum
}
