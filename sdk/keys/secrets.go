package keys

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"math"

	"nutveil/sdk/bdhke"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/curve"
)

// Secrets returns the NUT-13 secrets and blinding factors of count counters in a row, at most
// 100,000. A proof's secret is the lower-case hexadecimal text of these 32 bytes.
//
// Ids that start with 00, and old base64 ids, use BIP-32, whose counters are below 2³¹. Ids that
// start with 01 use HMAC-SHA256 and must be given in full, since a short id would give secrets that
// no wallet restores. Any other id fails with fault.Unsupported.
func (k *Keyring) Secrets(keysetID string, counter uint64, count int) (secrets [][32]byte, factors []bdhke.Scalar, err error) {
	id, kind := parseKeysetID(keysetID)
	lastCounter, derive := uint64(hardened-1), k.deriveByPath
	switch kind {
	case unknownID:
		return nil, nil, fault.New(fault.Unsupported, "Secrets can be derived only for keyset ids of version 00 or 01, or in base64.")
	case shortID01:
		return nil, nil, fault.New(fault.Unsupported, "Secrets cannot be derived from a short keyset id. Give all 66 characters.")
	case fullID01:
		lastCounter, derive = math.MaxUint64, k.deriveByHMAC
	}
	if err := checkCounters(counter, count, lastCounter); err != nil {
		return nil, nil, err
	}
	secrets, factors = make([][32]byte, count), make([]bdhke.Scalar, count)
	if err := derive(id, counter, secrets, factors); err != nil {
		return nil, nil, err
	}
	return secrets, factors, nil
}

// deriveByPath takes the keys at m/129372'/0'/{index}'/{counter}'/0 and …/1.
func (k *Keyring) deriveByPath(id []byte, counter uint64, secrets [][32]byte, factors []bdhke.Scalar) error {
	keyset, err := k.keysetAccount(id)
	if err != nil {
		return err
	}
	return keyset.eachChild(hardened+uint32(counter), len(secrets), func(i int, child node) error {
		output := newParent(child)
		secret, err := output.child(0)
		if err != nil {
			return err
		}
		factor, err := output.child(1)
		secrets[i], factors[i] = secret.private.Bytes(), factor.private.Bytes()
		return err
	})
}

// deriveByHMAC takes HMAC-SHA256(seed, tag ‖ id ‖ counter ‖ 0), and the same ending in 1, modulo n.
func (k *Keyring) deriveByHMAC(id []byte, counter uint64, secrets [][32]byte, factors []bdhke.Scalar) error {
	mac := hmac.New(sha256.New, k.seed)
	message := append([]byte("Cashu_KDF_HMAC_SHA256"), id...)
	prefix := len(message)
	digest := func(into []byte, counter uint64, purpose byte) {
		message = append(binary.BigEndian.AppendUint64(message[:prefix], counter), purpose)
		mac.Reset()
		mac.Write(message)
		mac.Sum(into[:0])
	}
	for i := range secrets {
		digest(secrets[i][:], counter+uint64(i), 0)
		digest(factors[i][:], counter+uint64(i), 1)
		factor, _ := curve.ParseScalar(factors[i])
		if factor.IsZero() {
			return errUnusableKey
		}
		factors[i] = factor.Bytes()
	}
	return nil
}
