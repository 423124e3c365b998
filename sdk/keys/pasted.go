package keys

import (
	"slices"
	"strconv"
	"strings"

	"nutveil/sdk/fault"
)

// splitPasted returns the words, in lower case, and the numbers in NFKD text.
func splitPasted(text string) (words []string, numbers []int) {
	fields := strings.FieldsFunc(spaceIdeographs(strings.Map(lowerASCII, text)), isSeparator)
	// Copying a numbered grid from a page can give "1abandon2ability". In text that does not start
	// with a number, a digit within a word is a typing mistake and stays there.
	numbered := len(fields) > 0 && isDigit(rune(fields[0][0]))
	for _, field := range fields {
		if !numbered && strings.ContainsFunc(field, isNotDigit) {
			words = append(words, field)
			continue
		}
		for field != "" {
			isNumber := isDigit(rune(field[0]))
			end := strings.IndexFunc(field, func(r rune) bool { return isDigit(r) != isNumber })
			if end < 0 {
				end = len(field)
			}
			if isNumber {
				// A number too large for an int reads as the largest, which numbers no word.
				number, _ := strconv.Atoi(field[:end])
				numbers = append(numbers, number)
			} else {
				words = append(words, field[:end])
			}
			field = field[end:]
		}
	}
	return words, numbers
}

// spaceIdeographs sets each Chinese character apart: it is a whole word, often written without spaces.
func spaceIdeographs(text string) string {
	var spaced []rune
	for _, r := range text {
		if 0x4e00 <= r && r <= 0x9fff {
			spaced = append(spaced, ' ', r, ' ')
		} else {
			spaced = append(spaced, r)
		}
	}
	return string(spaced)
}

// orderByNumbers undoes copying a sheet of several columns row by row: "1 … 7 … 2 … 8 …".
//
// Numbers that are out of order and do not place every word are refused, because one wrong order
// in sixteen passes the checksum and would open an empty wallet.
func orderByNumbers(words []string, numbers []int) ([]string, error) {
	if slices.IsSorted(numbers) {
		return words, nil
	}
	ordered := make([]string, len(words))
	for i, number := range numbers {
		if len(numbers) != len(words) || number < 1 || number > len(words) || ordered[number-1] != "" {
			return nil, fault.New(fault.InvalidMnemonic,
				"The mnemonic's numbering skips or repeats a position. Check it, or give only the words, in order.")
		}
		ordered[number-1] = words[i]
	}
	return ordered, nil
}

func isDigit(r rune) bool    { return '0' <= r && r <= '9' }
func isNotDigit(r rune) bool { return !isDigit(r) }

func lowerASCII(r rune) rune {
	if 'A' <= r && r <= 'Z' {
		return r - 'A' + 'a'
	}
	return r
}

// isSeparator is false for letters of any script, so that a foreign word is reported, not skipped.
func isSeparator(r rune) bool {
	if r < 0xc0 { // ASCII, and the spaces and signs of Latin-1
		return !isDigit(r) && (r < 'a' || r > 'z')
	}
	return 0x2000 <= r && r <= 0x2bff || // punctuation, arrows, box drawing, bullets
		0x3000 <= r && r <= 0x303f || // CJK punctuation
		r == 0x30fb || r == 0xfeff // the katakana middle dot, and a byte-order mark
}

// dropInvisible removes soft hyphens, zero-width characters, direction marks and byte-order marks,
// and what is left between the letters when a UTF-16 file is read as UTF-8.
func dropInvisible(r rune) rune {
	if r == 0xad || 0x200b <= r && r <= 0x200f || 0x202a <= r && r <= 0x202e ||
		0x2060 <= r && r <= 0x206f || r == 0xfeff || r == 0 || r == 0xfffd {
		return -1
	}
	return r
}
