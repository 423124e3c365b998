package creq

import (
	"encoding/base64"
	"strings"

	"github.com/btcsuite/btcd/btcutil/bech32"

	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
)

const (
	prefixA = "creqA"
	prefixB = "creqb"
	// maxCandidates keeps the search linear in a text that repeats a request's prefix.
	maxCandidates = 16
)

var (
	// ErrNone reports a text in which nothing starts like a request.
	ErrNone    = fault.New(fault.InvalidRequest, "The text holds no payment request. One starts with creqA or creqb1.")
	errSeveral = fault.New(fault.InvalidRequest, "The text holds more than one payment request. Pay them one at a time.")
)

// Find reads the one request in text. It may be wrapped over lines, percent-encoded, part of a link
// or surrounded by other words, and may appear more than once.
func Find(text string) (Request, error) {
	r, _, err := Locate(text)
	return r, err
}

// Locate is Find, and also returns the request's own text: creqA in padded URL-safe base64, or creqb1 in capitals.
func Locate(text string) (found Request, foundText string, err error) {
	if len(text) > MaxTextBytes {
		return Request{}, "", errTooLong
	}
	joined, gaps := wire.Join(text)
	lower, failure, tries := wire.Lower(joined), ErrNone, 0
	for at := 0; at+len(prefixA) < len(joined); at++ {
		var read func(string, []bool) (Request, string, error)
		switch start, next := lower[at:at+len(prefixA)], joined[at+len(prefixA)]; {
		case start == "creqa" && next >= 'o' && next <= 'v': // the head of a CBOR map
			read = readA
		case start == prefixB && next == '1':
			read = readB
		default:
			continue
		}
		if tries++; tries > maxCandidates {
			return Request{}, "", errSeveral
		}
		r, own, err := read(joined[at:], gaps[at:])
		if err == nil {
			err = r.check()
		}
		switch {
		case err != nil:
			failure = err
		case foundText != "" && own != foundText:
			return Request{}, "", errSeveral
		default:
			found, foundText = r, own
			at += len(strings.TrimRight(own, "=")) - 1
		}
	}
	if foundText == "" {
		return Request{}, "", failure
	}
	return found, foundText, nil
}

// readA ends where the CBOR does. That must be where a word ends, or words completed a cut-off request.
func readA(joined string, gaps []bool) (Request, string, error) {
	data := wire.LeadingBase64(joined[len(prefixA):])
	r, length, err := decodeA(data)
	if err != nil {
		return Request{}, "", err
	}
	if !wire.EndsWord(joined, gaps, len(prefixA)+base64.RawURLEncoding.EncodedLen(length)) {
		return Request{}, "", errDamaged
	}
	return r, prefixA + base64.URLEncoding.EncodeToString(data[:length]), nil
}

func readB(joined string, gaps []bool) (Request, string, error) {
	lower := wire.Lower(joined)
	own := lower[:wire.Bech32m.End(lower, gaps, len(prefixB))]
	_, data, ok := fromBech32(own)
	if !ok {
		return Request{}, "", errDamaged
	}
	r, err := decodeB(data)
	return r, strings.ToUpper(own), err
}

func fromBech32(text string) (prefix, data string, ok bool) {
	prefix, groups, err := bech32.DecodeNoLimit(text)
	if err == nil {
		groups, err = bech32.ConvertBits(groups, 5, 8, false)
	}
	return prefix, string(groups), err == nil
}

// toBech32 cannot fail, since the groups that it encodes have five bits.
func toBech32(encode func(string, []byte) (string, error), prefix string, data []byte) string {
	groups, _ := bech32.ConvertBits(data, 8, 5, true)
	text, _ := encode(prefix, groups)
	return text
}
