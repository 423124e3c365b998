package bridge

import (
	"encoding/hex"

	"nutveil/sdk/bdhke"
	"nutveil/sdk/codec"
	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/keys"
)

func newMnemonic(*noArgs) (string, error) {
	return keys.NewMnemonic(), nil
}

type seedArgs struct {
	Mnemonic   string `json:"mnemonic"`
	Passphrase string `json:"passphrase"`
}

// stretched is a mnemonic in its normal form, and its seed in hex.
type stretched struct {
	Mnemonic string `json:"mnemonic"`
	Seed     string `json:"seed"`
}

func seedOfMnemonic(a *seedArgs) (stretched, error) {
	mnemonic, err := keys.NormalizeMnemonic(a.Mnemonic)
	if err != nil {
		return stretched{}, err
	}
	seed, err := keys.Seed(mnemonic, a.Passphrase)
	return stretched{mnemonic, hex.EncodeToString(seed)}, err
}

type keyPair struct {
	Privkey string `json:"privkey"`
	Pubkey  string `json:"pubkey"`
}

func inHex(pair keys.KeyPair) keyPair {
	return keyPair{Privkey: hex.EncodeToString(pair.Private[:]), Pubkey: hex.EncodeToString(pair.Public[:])}
}

type quoteKeyArgs struct {
	seeded
	Counter uint64 `json:"counter"`
}

func quoteKey(a *quoteKeyArgs) (keyPair, error) {
	pairs, err := a.Seed.keyring.QuoteKeys(a.Counter, 1)
	if err != nil {
		return keyPair{}, err
	}
	return inHex(pairs[0]), nil
}

// nostrSecrets are private keys in hex.
type nostrSecrets struct {
	Backup string `json:"backup"`
	Inbox  string `json:"inbox"`
}

func nostrKeys(a *seeded) (nostrSecrets, error) {
	backup, err := a.Seed.keyring.MintBackupKey()
	if err != nil {
		return nostrSecrets{}, err
	}
	inbox, err := a.Seed.keyring.InboxKey()
	return nostrSecrets{inHex(backup).Privkey, inHex(inbox).Privkey}, err
}

type signQuoteArgs struct {
	Privkey string           `json:"privkey"`
	ID      string           `json:"id"`
	Outputs []ecash.Output   `json:"outputs" ts:"Pick<Output, 'amount' | 'B_'>[]"`
	Format  keys.QuoteFormat `json:"format"`
}

func signQuote(a *signQuoteArgs) (string, error) {
	var private bdhke.Scalar
	if !codec.FillHex(private[:], a.Privkey) {
		return "", fault.New(fault.InvalidArgument, "privkey must be 64 hex digits.")
	}
	return ecash.SignQuote(private, a.ID, a.Outputs, a.Format)
}

type linkingKeyArgs struct {
	seeded
	Mint string `json:"mint"`
}

func linkingKey(a *linkingKeyArgs) (keyPair, error) {
	pair, err := a.Seed.keyring.LinkingKey(a.Mint)
	return inHex(pair), err
}
