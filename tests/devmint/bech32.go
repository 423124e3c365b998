package devmint

import "strings"

func bech32(prefix string, words []byte) string {
	checksum := bech32Residue(prefix, append(words, 0, 0, 0, 0, 0, 0)) ^ 1
	for shift := 25; shift >= 0; shift -= 5 {
		words = append(words, byte(checksum>>shift&31))
	}
	return prefix + "1" + spell(words)
}

func spell(words []byte) string {
	letters := make([]byte, len(words))
	for i, word := range words {
		letters[i] = bech32Alphabet[word]
	}
	return string(letters)
}

// unspell takes only letters of the alphabet.
func unspell(letters string) []byte {
	words := make([]byte, len(letters))
	for i := range words {
		words[i] = byte(strings.IndexByte(bech32Alphabet, letters[i]))
	}
	return words
}

// regroup repacks values of `from` bits into values of `to` bits, padding the last with zeros.
func regroup(values []byte, from, to uint) []byte {
	var out []byte
	var held, bits uint
	for _, value := range values {
		held, bits = held<<from|uint(value), bits+from
		for ; bits >= to; bits -= to {
			out = append(out, byte(held>>(bits-to)&(1<<to-1)))
		}
	}
	if bits > 0 {
		out = append(out, byte(held<<(to-bits)&(1<<to-1)))
	}
	return out
}

// bech32Residue is BIP-173's checksum polynomial, which is 1 for a valid string.
func bech32Residue(prefix string, words []byte) uint32 {
	residue := uint32(1)
	feed := func(word byte) {
		top := residue >> 25
		residue = residue&0x1ffffff<<5 ^ uint32(word)
		for i, generator := range [...]uint32{0x3b6a57b2, 0x26508e6d, 0x1ea119fa, 0x3d4233dd, 0x2a1462b3} {
			residue ^= generator * (top >> i & 1)
		}
	}
	for i := range len(prefix) {
		feed(prefix[i] >> 5)
	}
	feed(0)
	for i := range len(prefix) {
		feed(prefix[i] & 31)
	}
	for _, word := range words {
		feed(word)
	}
	return residue
}
