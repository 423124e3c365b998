package keys

import (
	"github.com/tyler-smith/go-bip32"

	"nutveil/sdk/internal/curve"
)

// maxSteps bounds the cache, which gains an entry of some 300 bytes for each BIP-32 keyset.
const maxSteps = 4096

// A step names a BIP-32 key by its parent and index. The zero value names the master key.
type step struct {
	parent *bip32.Key
	index  uint32
}

// Prepare derives and keeps the NUT-20 account, and the accounts of those keysets that use BIP-32; it
// passes over other ids. Each step of an account's path takes tens of milliseconds in WebAssembly, so
// call it while nobody is waiting. Without it, an account is derived and kept on first use.
func (k *Keyring) Prepare(keysetIDs ...string) error {
	for _, keysetID := range keysetIDs {
		if id, kind := parseKeysetID(keysetID); kind == id00 || kind == base64ID {
			if _, err := k.keysetAccount(id); err != nil {
				return err
			}
		}
	}
	_, err := k.quoteAccount()
	return err
}

func (k *Keyring) quoteAccount() (node, error) {
	return k.account(hardened+129373, hardened+20, hardened, hardened)
}

func (k *Keyring) keysetAccount(id []byte) (node, error) {
	return k.account(hardened+129372, hardened, hardened+indexOf(id))
}

// account returns the node at a path, as go-bip32 derives it. Every step on the way is kept, so that
// paths share their prefixes.
func (k *Keyring) account(path ...uint32) (node, error) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if len(k.steps) >= maxSteps {
		clear(k.steps)
	}
	key, err := k.take(step{})
	for i := 0; err == nil && i < len(path); i++ {
		key, err = k.take(step{key, path[i]})
	}
	if err != nil {
		return node{}, errUnusableKey
	}
	private, _ := curve.ParseScalar([32]byte(key.Key))
	return node{private: private, chain: [32]byte(key.ChainCode)}, nil
}

func (k *Keyring) take(s step) (key *bip32.Key, err error) {
	if key = k.steps[s]; key != nil {
		return key, nil
	}
	if s.parent == nil {
		key, err = bip32.NewMasterKey(k.seed)
	} else {
		key, err = s.parent.NewChildKey(s.index)
	}
	if err == nil {
		k.steps[s] = key
	}
	return key, err
}
