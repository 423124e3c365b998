package keyset

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"strconv"
	"strings"

	"nutveil/sdk/codec"
	"nutveil/sdk/fault"
	"nutveil/sdk/keys"
)

// Version is the scheme that derives a keyset's id.
type Version int

// The versions, oldest first.
const (
	Unknown Version = iota
	Base64
	V00
	V01
)

const shortLength = 16

// VersionOf tells the version from the form of a full id.
func VersionOf(id string) Version {
	isHex := strings.Trim(id, "0123456789abcdef") == ""
	switch {
	case isHex && len(id) == shortLength && id[:2] == "00":
		return V00
	case isHex && len(id) == 66 && id[:2] == "01":
		return V01
	case len(id) == 12:
		if raw, err := base64.StdEncoding.DecodeString(id); err == nil && len(raw) == 9 {
			return Base64
		}
	}
	return Unknown
}

// ShortID returns the form of id that tokens may carry.
func ShortID(id string) string {
	if VersionOf(id) == V01 {
		return id[:shortLength]
	}
	return id
}

// Derives reports whether the keys and terms of k give the id that it claims.
func (k Keyset) Derives(public Keys) bool {
	// Nutshell hashes a final expiry of 0 into the ids of rotated keysets. NUT-02 leaves it out.
	return deriveID(k, public, false) == k.ID || deriveID(k, public, true) == k.ID
}

func deriveID(k Keyset, public Keys, zeroExpiry bool) string {
	version := VersionOf(k.ID)
	var preimage []byte
	for i, a := range public.Amounts() {
		switch version {
		case Base64:
			preimage = append(preimage, public[a]...)
		case V00:
			raw, _ := codec.DecodeHex(public[a])
			preimage = append(preimage, raw...)
		default:
			if i > 0 {
				preimage = append(preimage, ',')
			}
			preimage = append(preimage, a.String()+":"+public[a]...)
		}
	}
	if version == V01 {
		preimage = append(preimage, "|unit:"+k.Unit...)
		if k.FeePPK != 0 {
			preimage = strconv.AppendUint(append(preimage, "|input_fee_ppk:"...), k.FeePPK, 10)
		}
		if k.FinalExpiry != 0 || zeroExpiry {
			preimage = strconv.AppendInt(append(preimage, "|final_expiry:"...), k.FinalExpiry, 10)
		}
	}
	digest := sha256.Sum256(preimage)
	switch version {
	case Base64:
		return base64.StdEncoding.EncodeToString(digest[:9])
	case V00:
		return "00" + hex.EncodeToString(digest[:7])
	}
	return "01" + hex.EncodeToString(digest[:])
}

// CheckOwner refuses keyset id at mint if one seed would derive the same secrets for it as for a
// keyset in use elsewhere: this mint could then learn and spend the other's proofs.
// owners maps each id in use to its mint.
func CheckOwner(id, mint string, owners map[string]string) error {
	for other, owner := range owners {
		if other == id && owner != mint || other != id && sharePath(id, other) {
			return fault.New(fault.KeysetCollision, "Keyset "+id+" would derive the same secrets as keyset "+other+" of "+owner+
				". If both URLs are one mint, use that one; otherwise do not use this mint with this mnemonic.")
		}
	}
	return nil
}

// sharePath reports whether two ids lead to one BIP-32 path. Version 01 hashes the whole id instead.
func sharePath(a, b string) bool {
	if VersionOf(a) == V01 || VersionOf(b) == V01 {
		return false
	}
	indexA, okA := keys.DerivationIndex(a)
	indexB, okB := keys.DerivationIndex(b)
	return okA && okB && indexA == indexB
}
