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
	errNone    = fault.New(fault.InvalidRequest, "The text holds no payment request. One starts with creqA or creqb1.")
	errSeveral = fault.New(fault.InvalidRequest, "The text holds more than one payment request. Pay them one at a time.")
)

// Find reads the one request in text. It may be wrapped over lines, percent-encoded, part of a link
// or surrounded by other words, and may appear more than once.
func Find(text string) (Request, error) {
	if len(text) > MaxTextBytes {
		return Request{}, errTooLong
	}
	joined, gaps := wire.Join(text)
	found, foundText, failure, tries := Request{}, "", errNone, 0
	for at := 0; at < len(joined); at++ {
		if !Starts(joined[at:]) {
			continue
		}
		if tries++; tries > maxCandidates {
			return Request{}, errSeveral
		}
		switch r, own, err := Read(joined[at:], gaps[at:]); {
		case err != nil:
			failure = err
		case foundText != "" && own != foundText:
			return Request{}, errSeveral
		default:
			found, foundText = r, own
			at += len(strings.TrimRight(own, "=")) - 1
		}
	}
	if foundText == "" {
		return Request{}, failure
	}
	return found, nil
}

// Starts reports whether text starts like a request. After creqA comes the head of a CBOR map.
func Starts(text string) bool {
	if len(text) <= len(prefixA) || text[0]|0x20 != 'c' {
		return false
	}
	start := wire.Lower(text[:len(prefixA)+1])
	return start == prefixB+"1" || start >= "creqao" && start <= "creqav"
}

// Read reads the request that Starts what wire.Join returned. own is creqA in padded URL-safe base64,
// or creqb1 in capitals.
func Read(joined string, gaps []bool) (r Request, own string, err error) {
	read := readA
	if joined[len(prefixB)] == '1' {
		read = readB
	}
	if r, own, err = read(joined, gaps); err == nil {
		err = r.check()
	}
	return r, own, err
}

// readA ends where the CBOR does. That must be where a word ends, or words completed a cut-off request.
func readA(joined string, gaps []bool) (Request, string, error) {
	data := wire.LeadingBase64(joined[len(prefixA):])
	r, length, err := decodeA(data)
	if err != nil {
		return Request{}, "", err
	}
	if !wire.EndsItem(joined, gaps, len(prefixA)+base64.RawURLEncoding.EncodedLen(length)) {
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
