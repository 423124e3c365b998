package keys

import (
	"slices"
	"strings"

	"github.com/tyler-smith/go-bip39/wordlists"
)

// languages are go-bip39's word lists, all of which are in NFKD.
var languages = []struct {
	name  string
	words []string
}{
	{"English", wordlists.English},
	{"Spanish", wordlists.Spanish},
	{"French", wordlists.French},
	{"Italian", wordlists.Italian},
	{"Czech", wordlists.Czech},
	{"Japanese", wordlists.Japanese},
	{"Korean", wordlists.Korean},
	{"simplified Chinese", wordlists.ChineseSimplified},
	{"traditional Chinese", wordlists.ChineseTraditional},
}

func languageNames() string {
	var names []string
	for _, language := range languages {
		names = append(names, language.name)
	}
	return strings.Join(names, ", ")
}

const notListed = -1

// locate returns each word's position in a list, or notListed, and how many it found.
func locate(words, list []string) (positions []int, found int) {
	for _, word := range words {
		position := slices.IndexFunc(list, func(listed string) bool { return listed == word || lacksAccents(word, listed) })
		if positions = append(positions, position); position != notListed {
			found++
		}
	}
	return positions, found
}

// lacksAccents reports whether typed is a listed word in Latin letters with some accents left off. No
// two words of a list differ only in accents.
func lacksAccents(typed, listed string) bool {
	if len(typed) >= len(listed) || typed[0] != listed[0] || typed[0] > 'z' {
		return false
	}
	for _, r := range listed {
		rest, found := strings.CutPrefix(typed, string(r))
		if isAccent := 0x300 <= r && r <= 0x36f; !found && !isAccent {
			return false
		}
		typed = rest
	}
	return typed == ""
}

func spell(positions []int, list []string) string {
	words := make([]string, len(positions))
	for i, position := range positions {
		words[i] = list[position]
	}
	return strings.Join(words, " ")
}
