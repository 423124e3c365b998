package bridge

import (
	"nutveil/sdk/amount"
	"nutveil/sdk/ecash"
	"nutveil/sdk/keyset"
	"nutveil/sdk/token"
	"nutveil/sdk/wallet"
)

type blindArgs struct {
	KeysetID string          `json:"keysetId"`
	Amounts  []amount.Amount `json:"amounts"`
	Seed     seed            `json:"seed,omitzero"`
	Counter  uint64          `json:"counter,omitempty"`
}

func blind(a *blindArgs) ([]ecash.Output, error) {
	return ecash.Blind(a.KeysetID, a.Amounts, a.Seed.keyring, a.Counter)
}

type unblindArgs struct {
	Outputs     []ecash.Output    `json:"outputs"`
	Signatures  []ecash.Signature `json:"signatures"`
	Keys        keyset.Keys       `json:"keys"`
	RequireDLEQ bool              `json:"requireDleq"`
}

func unblind(a *unblindArgs) ([]ecash.Proof, error) {
	return ecash.Unblind(a.Outputs, a.Signatures, a.Keys, a.RequireDLEQ)
}

type encodeTokenArgs struct {
	Token   token.Token `json:"token"`
	Keysets keyset.List `json:"keysets,omitempty"`
	DLEQ    bool        `json:"dleq"`
}

func encodeToken(a *encodeTokenArgs) (string, error) {
	return wallet.Encode(a.Token, a.Keysets, a.DLEQ)
}

func decodeToken(a *textArgs) (token.Token, error) {
	return token.Decode(a.Text)
}
