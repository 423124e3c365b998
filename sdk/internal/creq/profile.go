package creq

import "github.com/btcsuite/btcd/btcutil/bech32"

// Profile is the target of a Nostr transport (NIP-19).
type Profile struct {
	Key    [32]byte
	Relays []string
}

const (
	profileKey = iota
	profileRelay
)

var errProfile = invalid("has a Nostr target that is not a valid nprofile or npub")

// ParseProfile reads an nprofile or an npub.
func ParseProfile(target string) (p Profile, err error) {
	prefix, data, ok := fromBech32(target)
	var t tlv
	key := ""
	if prefix == "npub" {
		key = data
	}
	for value := ""; prefix == "nprofile" && data != ""; {
		tag := data[0]
		if value, data = t.cut(data[1:], 1); tag == profileKey && key == "" {
			key = value
		} else if tag == profileRelay {
			p.Relays = append(p.Relays, t.text(value))
		}
	}
	if !ok || t.err != nil || len(key) != len(p.Key) {
		return Profile{}, errProfile
	}
	copy(p.Key[:], key)
	return p, nil
}

// encode writes an nprofile. Its relays came from tags, so their lengths fit a byte.
func (p Profile) encode() string {
	data := append([]byte{profileKey, byte(len(p.Key))}, p.Key[:]...)
	for _, relay := range p.Relays {
		data = append(append(data, profileRelay, byte(len(relay))), relay...)
	}
	return toBech32(bech32.Encode, "nprofile", data)
}
