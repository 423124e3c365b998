package keys

import (
	"encoding/base64"
	"strings"

	"nutveil/sdk/codec"
)

type idKind int

const (
	unknownID idKind = iota
	base64ID
	id00
	shortID01
	fullID01
)

// DerivationIndex returns the number by which NUT-13 puts a keyset in a BIP-32 path: its id modulo
// 2³¹ − 1, taking the first eight bytes of an id that starts with 01. A mint can choose an id whose
// index equals another mint's, so compare indexes before trusting a new keyset.
func DerivationIndex(keysetID string) (index uint32, ok bool) {
	id, kind := parseKeysetID(keysetID)
	if kind == fullID01 {
		id = id[:8]
	}
	return indexOf(id), kind != unknownID
}

func indexOf(id []byte) uint32 {
	var index uint64
	for _, b := range id {
		index = (index<<8 | uint64(b)) % (hardened - 1)
	}
	return uint32(index)
}

func parseKeysetID(text string) ([]byte, idKind) {
	// Only its length marks an old id: twelve base64 characters may all be hexadecimal digits.
	if len(text) == 12 {
		encoding := base64.RawStdEncoding
		if strings.ContainsAny(text, "-_") {
			encoding = base64.RawURLEncoding
		}
		if id, err := encoding.DecodeString(text); err == nil && len(id) == 9 {
			return id, base64ID
		}
		return nil, unknownID
	}
	switch id, isHex := codec.DecodeHex(text); {
	case !isHex:
	case len(id) == 8 && id[0] == 0:
		return id, id00
	case len(id) == 8 && id[0] == 1:
		return id, shortID01
	case len(id) == 33 && id[0] == 1:
		return id, fullID01
	}
	return nil, unknownID
}
