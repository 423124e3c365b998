package keys

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/tyler-smith/go-bip39"
	"github.com/tyler-smith/go-bip39/wordlists"
	"golang.org/x/text/unicode/norm"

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

func TestNewMnemonicsAreEnglishAndDiffer(t *testing.T) {
	fresh := NewMnemonic()
	if len(strings.Fields(fresh)) != 12 || !bip39.IsMnemonicValid(fresh) || fresh == NewMnemonic() {
		t.Errorf("NewMnemonic() = %q", fresh)
	}
}

// useList sets go-bip39's list, as another part of a program might.
func useList(t *testing.T, list []string) {
	bip39.SetWordList(list)
	t.Cleanup(func() { bip39.SetWordList(wordlists.English) })
}

func withoutAccents(text string) string {
	return regexp.MustCompile("[\u0300-\u036f]").ReplaceAllString(text, "")
}

func TestEveryLanguageInEveryForm(t *testing.T) {
	for _, language := range languages {
		for i := range 10 {
			useList(t, language.words)
			entropy := sha256.Sum256([]byte{byte(i)})
			want, _ := bip39.NewMnemonic(entropy[:16+i%5*4])
			useList(t, wordlists.English)

			composed, numbered := norm.NFC.String(want), ""
			for position, word := range slices.Backward(strings.Fields(composed)) {
				numbered += fmt.Sprintf("%d．%s、", position+1, word)
			}
			texts := []string{want, composed, strings.ToUpper(composed), strings.ReplaceAll(composed, " ", "\u3000"), withoutAccents(want), numbered}
			if strings.HasSuffix(language.name, "Chinese") {
				texts = append(texts, strings.ReplaceAll(want, " ", ""))
			}
			for _, text := range texts {
				if got, err := NormalizeMnemonic(text); got != want {
					t.Fatalf("%q gives %q, %v", text, got, err)
				}
			}
			words := strings.Fields(composed)
			words[4] = "xyzzy"
			if _, err := NormalizeMnemonic(strings.Join(words, " ")); err == nil || !strings.Contains(err.Error(), "Word 5 of the mnemonic is not in the "+language.name) {
				t.Errorf("a wrong word in %s gives %v", language.name, err)
			}
		}
	}
}

func TestEveryListedWordIsReadAsItself(t *testing.T) {
	for _, language := range languages {
		text := strings.Join(language.words, " ")
		words, _ := splitPasted(strings.Map(dropInvisible, norm.NFKD.String(text)))
		distinct := slices.Compact(slices.Sorted(strings.FieldsSeq(withoutAccents(text))))
		if !slices.Equal(words, language.words) || len(distinct) != 2048 {
			t.Errorf("%s has a word that is changed by reading, or two that differ only in accents", language.name)
		}
	}
}

func TestWordsOfTwoListsAreValidInEither(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, lists := range [][2][]string{{wordlists.English, wordlists.French}, {wordlists.ChineseSimplified, wordlists.ChineseTraditional}} {
		shared := slices.DeleteFunc(slices.Clone(lists[0]), func(word string) bool { return !slices.Contains(lists[1], word) })
		valid := map[string]bool{}
		for range 150 {
			random.Shuffle(len(shared), reflect.Swapper(shared))
			valid[strings.Join(shared[:12], " ")] = false
		}
		for _, list := range lists {
			useList(t, list)
			count := 0
			for text := range valid {
				if bip39.IsMnemonicValid(text) {
					valid[text], count = true, count+1
				}
			}
			if count == 0 {
				t.Fatal("no sample is valid in one of the lists")
			}
		}
		for text, want := range valid {
			if got, err := NormalizeMnemonic(text); (got == text) != want || !want && !strings.Contains(err.Error(), "checksum") {
				t.Errorf("%q gives %q, %v", text, got, err)
			}
		}
	}
}

func TestAnotherUserOfGoBIP39IsNeitherDisturbedNorFollowed(t *testing.T) {
	useList(t, wordlists.Korean)
	theirs, _ := bip39.NewMnemonic(make([]byte, 16))
	var group sync.WaitGroup
	group.Go(func() {
		for range 200 {
			if !bip39.IsMnemonicValid(theirs) {
				t.Error("the list was changed")
			}
		}
	})
	fresh := NewMnemonic()
	if got, err := NormalizeMnemonic(phrase); got != phrase {
		t.Errorf("got %q, %v", got, err)
	}
	group.Wait()
	if !bip39.IsMnemonicValid(theirs) {
		t.Error("the list was left changed")
	}
	if useList(t, wordlists.English); !bip39.IsMnemonicValid(fresh) {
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
		strings.Repeat("abacate ", 11) + "abater":                                   "no one BIP-39 list",
		strings.Replace(phrase, "wave", "ábaco", 1):                                 "Word 5 of the mnemonic is not in the English",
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

func TestALostLetterNeverMakesAnotherWord(t *testing.T) {
	useList(t, wordlists.Spanish)
	entropy := binary.BigEndian.AppendUint16(nil, uint16(slices.Index(wordlists.Spanish, "pera"))<<5)
	spanish, _ := bip39.NewMnemonic(append(entropy, make([]byte, 14)...))
	for _, lost := range []string{"\xf3", "\ufffd"} {
		if _, err := NormalizeMnemonic(lost + spanish); err == nil || !strings.Contains(err.Error(), "UTF-8") {
			t.Errorf("%q gives %v", lost, err)
		}
		if got, err := NormalizeMnemonic(lost + phrase + lost); got != phrase {
			t.Errorf("%q around English words gives %v", lost, err)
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
	f.Add("的的的的的的的的的的的在")
	f.Add(sheet("%d) %s\u200b", acrossColumns))
	f.Fuzz(func(t *testing.T, text string) {
		got, err := NormalizeMnemonic(text)
		if err != nil {
			return
		}
		for _, language := range languages {
			if useList(t, language.words); bip39.IsMnemonicValid(got) {
				return
			}
		}
		t.Errorf("%q is accepted as %q", text, got)
	})
}
