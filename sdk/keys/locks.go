package keys

import (
	"crypto/hmac"
	"crypto/sha256"

	"nutveil/sdk/internal/curve"
)

// ReceivingKeys returns the keys that ecash is locked to (NUT-11), m/129373'/10'/0'/0'/{counter}, as
// cdk and coco derive them. Its bounds are those of QuoteKeys.
func (k *Keyring) ReceivingKeys(counter uint64, count int) ([]KeyPair, error) {
	return k.keyPairs(counter, count, func() (node, error) { return k.account(hardened+129373, hardened+10, hardened, hardened) })
}

// RefundKey returns the key to which one lock falls back: HMAC-SHA256 of "Nutveil_refund_v1/" and the
// lock's name, keyed with the seed.
func (k *Keyring) RefundKey(lock string) (KeyPair, error) {
	return hashedPair(k.seed, "Nutveil_refund_v1/"+lock)
}

func hashedPair(key []byte, message string) (KeyPair, error) {
	mac := hmac.New(sha256.New, key)
	mac.Write([]byte(message))
	return pairFromDigest([32]byte(mac.Sum(nil)))
}

func pairFromDigest(digest [32]byte) (KeyPair, error) {
	private, ok := curve.ParseSecret(digest)
	if !ok {
		return KeyPair{}, errUnusableKey
	}
	return KeyPair{private.Bytes(), publicKeys(private)[0]}, nil
}
