package keys

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tyler-smith/go-bip39"
	"github.com/tyler-smith/go-bip39/wordlists"
	"golang.org/x/text/unicode/norm"

	"nutveil/sdk/fault"
)

const (
	maxWords = 24
	// maxMnemonicText is far above maxWords in any layout.
	maxMnemonicText = 8192
)

// NewMnemonic returns twelve random English words.
func NewMnemonic() string {
	// Neither call can fail with 128 bits: crypto/rand ends the program rather than return an error.
	entropy, _ := bip39.NewEntropy(128)
	return englishMnemonic(entropy)
}

// go-bip39 works in one list, a global that the rest of the program may have set and may rely on.
// So it is never set here: words are translated to and from that list, by their positions.

func englishMnemonic(entropy []byte) string {
	mnemonic, _ := bip39.NewMnemonic(entropy)
	positions, _ := locate(strings.Fields(mnemonic), bip39.GetWordList())
	return spell(positions, wordlists.English)
}

func hasChecksum(positions []int) bool {
	return bip39.IsMnemonicValid(spell(positions, bip39.GetWordList()))
}

// NormalizeMnemonic returns the words of a BIP-39 mnemonic as their list spells them, in NFKD and with
// single spaces. The words decide the language: English, Spanish, French, Italian, Czech, Japanese,
// Korean, or simplified or traditional Chinese.
//
// It reads them as people paste them: in any Unicode form, with capitals, punctuation, line breaks,
// invisible characters and numbering, without accents, and in Chinese without spaces. If every word
// has a number, the numbers decide the order.
//
// It fails with fault.InvalidMnemonic, and names a wrong word only by its position.
func NormalizeMnemonic(text string) (string, error) {
	if len(text) > maxMnemonicText {
		return "", fault.New(fault.InvalidMnemonic, "The text is too long to be a mnemonic. Paste only the words.")
	}
	text = norm.NFKD.String(string([]rune(text)))
	// An invisible character may sit inside a word, or be all that separates two.
	mnemonic, err := readMnemonic(strings.Map(dropInvisible, text))
	if err != nil {
		if separated, retryErr := readMnemonic(text); retryErr == nil {
			return separated, nil
		}
	}
	// What could not be decoded, other than the mark of UTF-16, may have been a letter: Spanish
	// "ópera" would be read as "pera". No English word has such a letter.
	if strings.Contains(strings.TrimPrefix(text, "\ufffd\ufffd"), "\ufffd") && !isEnglish(mnemonic) {
		return "", fault.New(fault.InvalidMnemonic, "The mnemonic has characters that could not be decoded. Save it as UTF-8, or type it.")
	}
	return mnemonic, err
}

func isEnglish(mnemonic string) bool {
	words := strings.Fields(mnemonic)
	_, found := locate(words, wordlists.English)
	return found > 0 && found == len(words)
}

// Seed returns the 64-byte BIP-39 seed of a mnemonic, which it reads as [NormalizeMnemonic] does.
// The passphrase is converted to NFKD and otherwise taken exactly.
func Seed(mnemonic, passphrase string) ([]byte, error) {
	mnemonic, err := NormalizeMnemonic(mnemonic)
	if err != nil {
		return nil, err
	}
	return bip39.NewSeed(mnemonic, norm.NFKD.String(passphrase)), nil
}

func readMnemonic(text string) (string, error) {
	words, err := orderByNumbers(splitPasted(text))
	if err != nil {
		return "", err
	}
	if len(words) == 0 || len(words) > maxWords {
		return "", wrongCount(words)
	}
	// Lists share words, so each is tried. A seed comes from the words' text and not from their list.
	var closest struct {
		name      string
		positions []int
		found     int
	}
	for _, language := range languages {
		positions, found := locate(words, language.words)
		if found == len(words) && hasChecksum(positions) {
			return spell(positions, language.words), nil
		}
		if found > closest.found {
			closest.name, closest.positions, closest.found = language.name, positions, found
		}
	}
	switch unknown := "Word " + strconv.Itoa(slices.Index(closest.positions, notListed)+1); {
	case 2*closest.found < len(words):
		return "", fault.New(fault.InvalidMnemonic, "Most of the mnemonic is in no one BIP-39 list. The lists are "+languageNames()+".")
	case closest.found < len(words):
		return "", fault.New(fault.InvalidMnemonic, unknown+" of the mnemonic is not in the "+closest.name+" BIP-39 list. Check its spelling.")
	case len(words) < 12 || len(words)%3 != 0:
		return "", wrongCount(words)
	}
	return "", fault.New(fault.InvalidMnemonic, "The mnemonic's checksum does not match. Check the words and their order.")
}

func wrongCount(words []string) error {
	return fault.New(fault.InvalidMnemonic, "A mnemonic has 12, 15, 18, 21 or 24 words, not "+strconv.Itoa(len(words))+".")
}
