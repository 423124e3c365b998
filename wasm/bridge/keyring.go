package bridge

import (
	"nutveil/sdk/codec"
	"nutveil/sdk/fault"
	"nutveil/sdk/keys"
)

const maxKeyrings = 8

// keyrings keeps what was derived from each seed between calls.
var keyrings = map[string]*keys.Keyring{}

// seed is an argument that is written in hex and read as its keyring.
type seed struct{ keyring *keys.Keyring }

var errSeed = fault.New(fault.InvalidArgument, "seed must be the bytes that seedFromMnemonic returns.")

func (s *seed) UnmarshalText(text []byte) (err error) {
	if s.keyring = keyrings[string(text)]; s.keyring != nil {
		return nil
	}
	raw, isHex := codec.DecodeHex(string(text))
	if !isHex {
		return errSeed
	}
	if s.keyring, err = keys.NewKeyring(raw); err != nil {
		return err
	}
	if len(keyrings) == maxKeyrings {
		clear(keyrings)
	}
	keyrings[string(text)] = s.keyring
	return nil
}

// seeded is embedded in the arguments of a call that cannot do without a seed.
type seeded struct {
	Seed seed `json:"seed"`
}

func (s *seeded) requireSeed() error {
	if s.Seed.keyring == nil {
		return errSeed
	}
	return nil
}
