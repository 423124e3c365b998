package token

import (
	"encoding/base64"
	"strings"

	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
)

const (
	prefixLength = len("cashuB")
	// maxCandidates keeps the search linear in a text that repeats a token's prefix.
	maxCandidates = 16
	// minCandidate is the shortest unbroken run that counts as a damaged token, not as a word.
	minCandidate = 16
)

var (
	errTooLong = fault.New(fault.LimitExceeded, "A token's text is at most 4 MiB. Split the token.")
	errNone    = fault.New(fault.InvalidToken, "The text holds no Cashu token. A token starts with cashuA or cashuB.")
	errSeveral = fault.New(fault.InvalidToken, "The text holds more than one token. Receive them one at a time.")
	errDamaged = fault.New(fault.InvalidToken, "The token is cut off or damaged. Copy the whole of it again.")
)

// Decode reads the one token in text. The token may be wrapped over lines, percent-encoded, part
// of a link, hidden in an emoji or surrounded by other words, and may appear more than once.
func Decode(text string) (Token, error) {
	t, _, err := Find(text)
	return t, err
}

// Find is Decode, and also returns the token's own text, in unpadded URL-safe base64.
func Find(text string) (Token, string, error) {
	if len(text) > MaxTextBytes {
		return Token{}, "", errTooLong
	}
	joined, gaps := wire.Join(text)
	var (
		found     Token
		foundText string
		broken    []string
		firstErr  error
	)
	for at, tries := nextCandidate(joined, 0), 0; at >= 0; at = nextCandidate(joined, at) {
		if tries++; tries > maxCandidates {
			return Token{}, "", errSeveral
		}
		t, end, err := decodeAt(joined, gaps, at)
		if err != nil {
			for end = at + prefixLength; end < len(joined) && wire.IsBase64(joined[end]) && !gaps[end]; end++ {
			}
			if end-at >= minCandidate {
				broken = append(broken, "c"+wire.URLSafe(joined[at+1:end]))
			}
			if firstErr == nil {
				firstErr = err
			}
		} else if candidate := "c" + wire.URLSafe(joined[at+1:end]); foundText == "" {
			found, foundText = t, candidate
		} else if candidate != foundText {
			return Token{}, "", errSeveral
		}
		at = end
	}
	switch {
	case foundText == "" && firstErr == nil:
		return Token{}, "", errNone
	case foundText == "":
		return Token{}, "", firstErr
	}
	for _, part := range broken {
		// A link's label often repeats the start of the token that it leads to.
		if !strings.HasPrefix(foundText, part) {
			return Token{}, "", errSeveral
		}
	}
	return found, foundText, nil
}

// nextCandidate finds a prefix that is followed by what can start a JSON object or a CBOR map.
func nextCandidate(joined string, from int) int {
	for at := from; at+prefixLength < len(joined); at++ {
		// Phone keyboards capitalise the first letter.
		if joined[at]|0x20 != 'c' || joined[at+1:at+5] != "ashu" {
			continue
		}
		version, first := joined[at+5], joined[at+6]
		if version == 'A' && first == 'e' || version == 'B' && first >= 'o' && first <= 'v' {
			return at
		}
	}
	return -1
}

// decodeAt reads the token whose prefix is at start. Words may follow it, so its own structure
// tells where it ends; that must be where a word ends, or the words completed a cut-off token.
func decodeAt(joined string, gaps []bool, start int) (t Token, end int, err error) {
	body := start + prefixLength
	t, length, err := decodePayload(joined[body-1], wire.LeadingBase64(joined[body:]))
	if err != nil {
		return Token{}, 0, err
	}
	end = body + base64.RawURLEncoding.EncodedLen(length)
	if end < len(joined) && wire.IsAlphanumeric(joined[end]) && !gaps[end] && nextCandidate(joined, end) != end {
		return Token{}, 0, errDamaged
	}
	return t, end, nil
}
