package pasted

import (
	"strings"
	"unicode"

	"nutveil/sdk/fault"
	"nutveil/sdk/internal/lnurl"
	"nutveil/sdk/internal/wire"
)

var errMintURL = fault.New(fault.InvalidURL, "A mint's URL must be https, or http on loopback or Tor, with its host in ASCII and no password in it.")

// visible drops the invisible characters that copying adds, and keeps white space.
func visible(text string) string {
	// UTF-16 that was read as UTF-8 starts with this byte-order mark, and has NUL beside each letter.
	if strings.Contains(text, "\x00") {
		text = strings.TrimPrefix(string([]rune(text)), "\ufffd\ufffd")
	}
	return strings.Map(func(r rune) rune {
		if wire.Blank(r) && !unicode.IsSpace(r) && r != unicode.ReplacementChar {
			return -1
		}
		return r
	}, text)
}

// words finds URLs and Lightning addresses. It reads the text as it was typed, where a foreign
// letter is part of a name: without it the name would be someone else's.
func (s *search) words(text string) {
	text = strings.ReplaceAll(strings.ReplaceAll(visible(text), `\/`, "/"), `\_`, "_")
	var words []string
	for _, field := range strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("<>\"(),;|，。：、", r) }) {
		if word := trim(field); word != "" {
			words = append(words, word)
		}
	}
	for _, word := range words {
		if !strings.Contains(word, "://") {
			word = wire.Unescape(word)
		}
		s.word(word, len(words) == 1)
	}
}

// trim removes the quotes, signs and emoji around a word. A name may start with _, as in _@example.com.
func trim(word string) string {
	isSign := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != unicode.ReplacementChar }
	if marked := strings.TrimRight(word, ".!?"); strings.HasPrefix(marked, "_") && strings.HasSuffix(marked, "_") {
		word = strings.Trim(marked, "_")
	}
	word = strings.TrimLeftFunc(word, func(r rune) bool { return isSign(r) && !strings.ContainsRune("_-+.", r) })
	if strings.Contains(word, "/") {
		return strings.TrimRightFunc(word, func(r rune) bool { return isSign(r) && r != '_' && r != '-' })
	}
	return strings.TrimRightFunc(word, isSign)
}

func (s *search) word(word string, alone bool) {
	lower := wire.Lower(word)
	if rest, ok := strings.CutPrefix(lower, "lightning:"); ok {
		lower = strings.TrimPrefix(rest, "//")
		if word = word[len(word)-len(lower):]; isAddress(lower) {
			s.add(lightning(LightningAddress, lower))
			return
		}
	}
	switch scheme, _, hasScheme := strings.Cut(lower, "://"); {
	case hasScheme && (scheme == "lnurlp" || scheme == "lnurlw" || scheme == "lnurlc" || scheme == "keyauth"):
		s.add(lightning(LNURL, scheme+word[len(scheme):]))
	case hasScheme && (scheme == "https" || scheme == "http"):
		s.link(scheme + word[len(scheme):])
	case isAddress(lower):
		if !strings.HasPrefix(lower, "mailto:") {
			s.guess(lightning(LightningAddress, lower))
		}
	case alone && !hasScheme:
		s.bareLink(word)
	}
}

func isAddress(word string) bool {
	return strings.Contains(word, "@") && !strings.ContainsAny(word, "/?#")
}

func lightning(kind Kind, text string) (Item, error) {
	_, err := lnurl.Endpoint(text)
	return Item{Kind: kind, Text: text}, err
}

// guess records what only looks like an item.
func (s *search) guess(item Item, err error) {
	if err != nil {
		s.found = append(s.found, finding{weight: hint, err: err})
	} else {
		s.found = append(s.found, finding{weight: plain, item: item})
	}
}

// link takes a URL for a mint's unless it has a query or fragment, as the link to a wallet does.
func (s *search) link(url string) {
	if at := strings.IndexAny(url, "?#"); at >= 0 {
		for pair := range strings.SplitSeq(url[at+1:], "&") {
			if named, ok := strings.CutPrefix(pair, "mint="); ok {
				named = wire.Unescape(named)
				s.guess(mintItem(named))
			}
		}
		return
	}
	item, err := mintItem(url)
	if _, rest, _ := strings.Cut(item.Text, "://"); err == nil && strings.Contains(rest, "/.well-known/lnurlp/") {
		item, err = lightning(LNURL, "lnurlp://"+rest)
	}
	s.guess(item, err)
}

// bareLink reads a mint's URL that was typed without its scheme.
func (s *search) bareLink(word string) {
	reach, ok := wire.SecureURL("https://" + word)
	host, _, _ := strings.Cut(word, "/")
	switch {
	case reach == wire.Loopback && ok, reach == wire.Onion && ok:
		s.link("http://" + word)
	case ok && strings.Contains(host, "."):
		s.link("https://" + word)
	}
}

func mintItem(url string) (Item, error) {
	if _, ok := wire.SecureURL(url); !ok || strings.ContainsAny(url, "?#") || strings.ToValidUTF8(url, "") != url {
		return Item{}, errMintURL
	}
	scheme, rest, _ := strings.Cut(url, "://")
	host, path, _ := strings.Cut(rest, "/")
	return Item{Kind: Mint, Text: strings.TrimRight(wire.Lower(scheme+"://"+host)+"/"+path, "/")}, nil
}
