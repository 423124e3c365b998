package keys

import (
	_ "embed"
	"strings"
	"sync"
)

// english.txt is the English word list of BIP-39, by Marek Palatinus, Pavol Rusnak, Aaron Voisine
// and Sean Bowe (github.com/bitcoin/bips, MIT licence).
//
//go:embed english.txt
var english string

// wordList returns the 2,048 words, which are in alphabetical order.
var wordList = sync.OnceValue(func() []string { return strings.Fields(english) })
