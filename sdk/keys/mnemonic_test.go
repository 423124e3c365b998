package keys

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tyler-smith/go-bip39"
	"github.com/tyler-smith/go-bip39/wordlists"

	"nutveil/sdk/fault"
)

const phrase = "legal winner thank year wave sausage worth useful legal winner thank yellow"

var inOrder, acrossColumns = []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12}, []int{1, 7, 2, 8, 3, 9, 4, 10, 5, 11, 6, 12}

// sheet writes the words of phrase with a format that takes a position and a word.
func sheet(format string, positions []int) (text string) {
	for _, position := range positions {
		text += fmt.Sprintf(format, position, strings.Fields(phrase)[position-1])
	}
	return text
}

func TestMnemonicsAgreeWithGoBIP39(t *testing.T) {
	if !slices.Equal(wordList(), wordlists.English) || !slices.IsSorted(wordList()) {
		t.Fatal("the word list differs or is out of order")
	}
	for i := range 100 {
		entropy := sha256.Sum256([]byte{byte(i)})
		want, _ := bip39.NewMnemonic(entropy[:16+i%5*4])
		if got, err := NormalizeMnemonic(want); got != want || encodeMnemonic(entropy[:16+i%5*4]) != want {
			t.Fatalf("%q gives %q, %v", want, got, err)
		}
		words := strings.Fields(want)
		slices.Reverse(words)
		reversed := strings.Join(words, " ")
		if _, err := NormalizeMnemonic(reversed); (err == nil) != bip39.IsMnemonicValid(reversed) {
			t.Fatalf("%q gives %v", reversed, err)
		}
	}
	fresh := NewMnemonic()
	if len(strings.Fields(fresh)) != 12 || !bip39.IsMnemonicValid(fresh) || fresh == NewMnemonic() {
		t.Errorf("NewMnemonic() = %q", fresh)
	}
}

func TestPastedMnemonics(t *testing.T) {
	texts := []string{
		strings.ToUpper(phrase), "\ufeff“" + phrase + "”.\r\n", "«" + phrase + "»",
		strings.Replace(phrase, "sausage", "sau\u200bs\u00adage", 1),
		"\xff\xfe" + strings.Join(strings.Split(phrase+"\r\n", ""), "\x00") + "\x00",
		strings.Replace(phrase, "wave", "ｗａｖｅ", 1),
		`["` + strings.ReplaceAll(phrase, " ", `","`) + `"]`,
		"1. legal winner thank year\n2. wave sausage worth useful\n3. legal winner thank yellow",
	}
	for _, separator := range []string{",", "; ", "\r\n", "\t", "\u00a0", "\u3000", "\u200b", " \u200b", "-", "\n• ", "、"} {
		texts = append(texts, strings.ReplaceAll(phrase, " ", separator))
	}
	for _, format := range []string{"%d. %s\n", "%d) %s ", "%d:%s,", "%d %s ", "#%d %s ", "%02d\t%s\t", "%d%s", "%[2]s (%[1]d) "} {
		texts = append(texts, sheet(format, inOrder), sheet(format, acrossColumns))
	}
	for _, text := range texts {
		if got, err := NormalizeMnemonic(text); got != phrase {
			t.Errorf("%q gives %q, %v", text, got, err)
		}
	}
}

func TestBadMnemonics(t *testing.T) {
	for text, want := range map[string]string{
		"":                 "not 0",
		"1. 2. 3.":         "not 0",
		"\xff\xfe":         "not 0",
		phrase + " yellow": "not 13",
		strings.Replace(phrase, "sausage", "sossage", 1):                            "Word 6 ",
		strings.Replace(phrase, "sausage", "act0r", 1):                              "Word 6 ",
		strings.Replace(phrase, "wave", "wavé", 1):                                  "Word 5 ",
		strings.Replace(phrase, "year", "year 年", 1):                                "Word 5 ",
		strings.Replace(phrase, "yellow", "year", 1):                                "checksum",
		strings.Replace(sheet("%d. %s ", acrossColumns), "worth", "wirth", 1):       "Word 7 ",
		strings.Replace(sheet("%d. %s ", acrossColumns), "8.", "7.", 1):             "numbering",
		strings.Replace(sheet("%d. %s ", acrossColumns), "8.", "", 1):               "numbering",
		strings.Replace(sheet("%d. %s ", inOrder), "8", strings.Repeat("9", 30), 1): "numbering",
		strings.Repeat(phrase+" ", 3):                                               "not 36",
		strings.Repeat(phrase+" ", 200):                                             "too long",
	} {
		_, err := Seed(text, "")
		if fault.CodeOf(err) != fault.InvalidMnemonic || !strings.Contains(err.Error(), want) {
			t.Errorf("%.90q gives %v, want %q", text, err, want)
			continue
		}
		for _, word := range append(strings.Fields(phrase), "sossage", "wirth") {
			if strings.Contains(err.Error(), word) {
				t.Errorf("%q gives away a word", err)
			}
		}
	}
}

func TestSeedNormalizesThePassphraseOnlyToNFKD(t *testing.T) {
	got, err := Seed(sheet("%d. %s\n", acrossColumns), " Caf\u00e9 \ufb01n")
	if err != nil || !bytes.Equal(got, bip39.NewSeed(phrase, " Cafe\u0301 fin")) {
		t.Errorf("got %x, %v", got, err)
	}
}

func FuzzNormalizeMnemonic(f *testing.F) {
	f.Add(phrase)
	f.Add(sheet("%d) %s\u200b", acrossColumns))
	f.Fuzz(func(t *testing.T, text string) {
		if got, err := NormalizeMnemonic(text); err == nil && !bip39.IsMnemonicValid(got) {
			t.Errorf("%q is accepted as %q", text, got)
		}
	})
}
