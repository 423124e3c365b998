package pasted

import (
	"strings"

	"nutveil/sdk/fault"
	"nutveil/sdk/internal/creq"
	"nutveil/sdk/internal/lnurl"
	"nutveil/sdk/internal/wire"
)

// minDamaged is the shortest unbroken run with an item's prefix that counts as a damaged item, not as a word.
const minDamaged = 10

// place is the rest of a joined text, from the start of a word.
type place struct {
	text, lower string
	gaps        []bool
}

func (p place) starts(prefixes ...string) bool {
	for _, prefix := range prefixes {
		if strings.HasPrefix(p.lower, prefix) {
			return true
		}
	}
	return false
}

// run returns the length of the unbroken run of accepted characters at the start.
func (p place) run(accept func(byte) bool) (n int) {
	for n < len(p.text) && accept(p.text[n]) && (n == 0 || !p.gaps[n]) {
		n++
	}
	return n
}

// mixedCase reports whether the first n characters are in both cases. Phone keyboards capitalise the first.
func (p place) mixedCase(n int) bool {
	return p.text[1:n] != p.lower[1:n] && p.text[1:n] != strings.ToUpper(p.lower[1:n])
}

// A reader returns the item at a place and how many characters it takes.
type reader func(place) (item Item, length int, err error)

// encoded finds the items that are long runs of bech32, base58 or base64.
func (s *search) encoded(text string) {
	joined, gaps := wire.Join(text)
	lower := wire.Lower(joined)
	for at := 0; at < len(joined) && s.tries <= MaxItems; {
		p, length := place{joined[at:], lower[at:], gaps[at:]}, 0
		if read := s.readerFor(p); read != nil {
			s.tries++
			length = s.read(read, p, strings.HasSuffix(joined[:at], "//"))
		} else if item, n := readBase58(p); n > 0 {
			s.add(item, nil)
			length = n
		} else if looksBase58(p) {
			s.found = append(s.found, finding{weight: suspect, err: errAddress})
		}
		at += max(length, p.run(wire.IsAlphanumeric), 1)
	}
}

func (s *search) readerFor(p place) reader {
	switch {
	case s.token != "" && strings.HasPrefix(p.text[1:], s.token[1:minDamaged]), startsToken(p):
		return s.skipToken
	case creq.Starts(p.text):
		return readRequest
	case p.starts("lnbc", "lntb", "lnsb"):
		return readInvoice
	case p.starts("lno1", "l+no1", "ln+o1", "lno+1"):
		return readOffer
	case p.starts("lnurl1"):
		return readLNURL
	case p.starts("bc1", "tb1", "bcrt1"):
		return readSegwit
	}
	return nil
}

// startsToken tells a token from a word such as cashubrothers by the start of its JSON or CBOR, whose first key is one letter.
func startsToken(p place) bool {
	const keyAt = len("cashuBo")
	return p.starts("cashuaey", "cashuaew") ||
		p.starts("cashubo", "cashubp", "cashubv") && (len(p.lower) == keyAt || strings.IndexByte("gwm2", p.lower[keyAt]) >= 0)
}

func (s *search) read(read reader, p place, afterSlashes bool) (length int) {
	item, length, err := read(p)
	if err == nil {
		if item.Kind != "" {
			s.add(item, nil)
		}
		return length
	}
	word := p.run(wire.IsAlphanumeric)
	f := finding{weight: damaged, err: err, start: p.lower[:word]}
	isName := strings.HasPrefix(p.text[word:], "@") || afterSlashes && strings.HasPrefix(p.text[word:], ".")
	if word < minDamaged || isName {
		f.weight = hint
	}
	s.found = append(s.found, f)
	return 0
}

// skipToken passes over the token, which Parse has read.
func (s *search) skipToken(p place) (Item, int, error) {
	if s.token != "" && "c"+wire.URLSafe(p.text[1:min(len(p.text), len(s.token))]) == s.token {
		return Item{}, len(s.token), nil
	}
	if s.tokenErr != nil {
		return Item{}, 0, s.tokenErr
	}
	return Item{}, 0, fault.New(fault.InvalidToken, "The text holds a damaged token. Copy the whole of it again.")
}

func readRequest(p place) (Item, int, error) {
	r, own, err := creq.Read(p.text, p.gaps)
	item := Item{Kind: PaymentRequest, Text: own, Description: describe(r.Description), Request: &r}
	return item, len(strings.TrimRight(own, "=")), err
}

func readLNURL(p place) (Item, int, error) {
	end := wire.Bech32.End(p.lower, p.gaps, len("lnurl"))
	// Without an end, the prefix alone gets the error for a damaged LNURL.
	own := p.lower[:max(end, len("lnurl1"))]
	_, err := lnurl.Endpoint(own)
	return Item{Kind: LNURL, Text: own}, end, err
}
