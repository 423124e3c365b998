package codec

// DecodeHex returns the bytes that text spells in either case, or false if it is not hex.
func DecodeHex(text string) ([]byte, bool) {
	raw := make([]byte, len(text)/2)
	return raw, FillHex(raw, text)
}

// FillHex fills into from text and reports whether text is hex of exactly that length.
func FillHex(into []byte, text string) bool {
	if len(text) != 2*len(into) {
		return false
	}
	invalid := 0
	for i := range into {
		high, low := nibble(text[2*i]), nibble(text[2*i+1])
		into[i], invalid = byte(high<<4|low), invalid|high|low
	}
	return invalid >= 0
}

// nibble returns the value of a hex digit, or -1. It does not branch, since keys and blinding
// factors pass through it: (low-1-c)&(c-high-1) is negative just when c is from low to high.
func nibble(digit byte) int {
	c, lower := int(digit), int(digit|0x20)
	isDigit := (('0' - 1 - c) & (c - '9' - 1)) >> 8
	isLetter := (('a' - 1 - lower) & (lower - 'f' - 1)) >> 8
	return isDigit&(c-'0') | isLetter&(lower-'a'+10) | ^(isDigit | isLetter)
}
