package keys

import (
	"crypto/sha256"
	"slices"
)

// MintBackupKey returns the Nostr key under which the list of mints is kept (NUT-27).
func (k *Keyring) MintBackupKey() (KeyPair, error) {
	return pairFromDigest(sha256.Sum256(slices.Concat(k.seed, []byte("cashu-mint-backup"))))
}

// InboxKey returns the Nostr key that payments are sent to: HMAC-SHA256 of "Nutveil_nostr_inbox_v1",
// keyed with the seed. Payers see it, so it is not that of the backup.
func (k *Keyring) InboxKey() (KeyPair, error) {
	return hashedPair(k.seed, "Nutveil_nostr_inbox_v1")
}
