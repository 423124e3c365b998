package lock

import (
	"encoding/hex"
	"slices"
	"strings"

	"github.com/btcsuite/btcd/btcutil/bech32"

	"nutveil/sdk/bdhke"
	"nutveil/sdk/codec"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/curve"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/keys"
)

// maxKeyText leaves room for white space and a prefix around any key.
const maxKeyText = 1000

func invalid(message string) error { return fault.New(fault.InvalidArgument, message) }

// bare returns a key, hash or preimage without what copying adds to it.
func bare(text string) string {
	if len(text) > maxKeyText {
		return ""
	}
	text, _ = wire.Join(text)
	return strings.TrimPrefix(strings.TrimPrefix(strings.ToLower(text), "nostr:"), "0x")
}

// fill32 reads 32 bytes from hex, or from Nostr's bech32 with this prefix.
func fill32(into []byte, text, prefix string) bool {
	if found, data, err := bech32.DecodeToBase256(text); err == nil && found == prefix && len(data) == len(into) {
		return copy(into, data) > 0
	}
	return codec.FillHex(into, text)
}

// ParsePublic reads a key in compressed or x-only hex, or an npub. Its errors name the argument and
// never quote it, since it may be a private key in the wrong place.
func ParsePublic(name, text string) (bdhke.Point, error) {
	key, text := bdhke.Point{2}, bare(text)
	switch {
	case strings.HasPrefix(text, "nsec1"):
		return key, invalid(name + " is a private key (nsec). Keep that secret, and give the npub.")
	case !codec.FillHex(key[:], text):
		if key[0] = 2; !fill32(key[1:], text, "npub") {
			return key, invalid(name + " must be a public key: 66 or 64 hex digits, or an npub.")
		}
	}
	if !key.Valid() {
		return key, invalid(name + " is not a point of the curve, so nobody could sign for it. Copy the key again.")
	}
	return key, nil
}

func parsePrivate(name, text string) (pair keys.KeyPair, err error) {
	isWhole := fill32(pair.Private[:], bare(text), "nsec")
	k, inRange := curve.ParseSecret(pair.Private)
	if !isWhole || !inRange {
		return pair, invalid(name + " must be a private key: 64 hex digits, or an nsec.")
	}
	pair.Public = timesG(k)
	return pair, nil
}

func timesG(k curve.Scalar) bdhke.Point {
	return curve.ToAffine([]curve.Jacobian{curve.Generator().Mul(k)})[0].Compressed()
}

// xOnly is all of a key that a signature depends on.
type xOnly = [32]byte

func xOf(key bdhke.Point) xOnly { return xOnly(key[1:]) }

func indexOf(list []bdhke.Point, key bdhke.Point) int {
	return slices.IndexFunc(list, func(other bdhke.Point) bool { return xOf(other) == xOf(key) })
}

func hasTwice(list []bdhke.Point) bool {
	for i, key := range list {
		if indexOf(list, key) < i {
			return true
		}
	}
	return false
}

func inHex(list []bdhke.Point) []string {
	texts := make([]string, len(list))
	for i, key := range list {
		texts[i] = hex.EncodeToString(key[:])
	}
	return texts
}
