package keys

import (
	"crypto/pbkdf2"
	"crypto/rand"
	"crypto/sha256"
	"crypto/sha512"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"nutveil/sdk/fault"
)

const (
	bitsPerWord = 11
	// maxMnemonicText is far above 24 words in any layout.
	maxMnemonicText = 8192
)

// NewMnemonic returns twelve random English words.
func NewMnemonic() string {
	var entropy [16]byte
	rand.Read(entropy[:])
	return encodeMnemonic(entropy[:])
}

// NormalizeMnemonic returns the words of an English BIP-39 mnemonic in lower case with single
// spaces. It reads them as people paste them: with capitals, punctuation, line breaks, invisible
// characters and numbering. If every word has a number, the numbers decide the order.
//
// It fails with fault.InvalidMnemonic, and names a wrong word only by its position.
func NormalizeMnemonic(text string) (string, error) {
	if len(text) > maxMnemonicText {
		return "", fault.New(fault.InvalidMnemonic, "The text is too long to be a mnemonic. Paste only the words.")
	}
	text = norm.NFKD.String(text)
	// An invisible character may sit inside a word, or be all that separates two.
	mnemonic, err := readMnemonic(strings.Map(dropInvisible, text))
	if err != nil {
		if separated, retryErr := readMnemonic(text); retryErr == nil {
			return separated, nil
		}
	}
	return mnemonic, err
}

// Seed returns the 64-byte BIP-39 seed of a mnemonic, which it reads as [NormalizeMnemonic] does.
// The passphrase is converted to NFKD and otherwise taken exactly.
func Seed(mnemonic, passphrase string) ([]byte, error) {
	mnemonic, err := NormalizeMnemonic(mnemonic)
	if err != nil {
		return nil, err
	}
	seed, err := pbkdf2.Key(sha512.New, mnemonic, []byte("mnemonic"+norm.NFKD.String(passphrase)), 2048, 64)
	if err != nil {
		return nil, fault.New(fault.Internal, "The seed could not be derived: "+err.Error()+".")
	}
	return seed, nil
}

func readMnemonic(text string) (string, error) {
	words, err := orderByNumbers(splitPasted(text))
	if err != nil {
		return "", err
	}
	indexes := make([]int, len(words))
	for i, word := range words {
		var found bool
		if indexes[i], found = slices.BinarySearch(wordList(), word); !found {
			return "", fault.New(fault.InvalidMnemonic,
				"Word "+strconv.Itoa(i+1)+" of the mnemonic is not in the English BIP-39 list. Check its spelling.")
		}
	}
	if len(words) < 12 || len(words) > 24 || len(words)%3 != 0 {
		return "", fault.New(fault.InvalidMnemonic,
			"A mnemonic has 12, 15, 18, 21 or 24 words, not "+strconv.Itoa(len(words))+".")
	}
	mnemonic := strings.Join(words, " ")
	if encodeMnemonic(entropyOf(indexes)) != mnemonic {
		return "", fault.New(fault.InvalidMnemonic,
			"The mnemonic's checksum does not match. Check the words and their order.")
	}
	return mnemonic, nil
}

// encodeMnemonic spells entropy, and one checksum bit for each four bytes of it, as words.
func encodeMnemonic(entropy []byte) string {
	checksum := sha256.Sum256(entropy)
	data := append(slices.Clip(entropy), checksum[0])
	words := make([]string, len(entropy)*3/4)
	for i := range words {
		index := 0
		for bit := i * bitsPerWord; bit < (i+1)*bitsPerWord; bit++ {
			index = index<<1 | int(data[bit/8]>>(7-bit%8)&1)
		}
		words[i] = wordList()[index]
	}
	return strings.Join(words, " ")
}

// entropyOf joins the words' indexes and leaves off the checksum bits.
func entropyOf(indexes []int) []byte {
	entropy := make([]byte, len(indexes)*4/3)
	for bit := range 8 * len(entropy) {
		value := indexes[bit/bitsPerWord] >> (bitsPerWord - 1 - bit%bitsPerWord) & 1
		entropy[bit/8] |= byte(value) << (7 - bit%8)
	}
	return entropy
}
