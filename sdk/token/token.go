// Package token writes and reads ecash tokens (NUT-00). Encode writes cashuB. Decode finds a cashuA
// or cashuB token in text as people paste it.
package token

import (
	"encoding/base64"
	"errors"
	"slices"
	"strconv"
	"strings"

	"nutveil/sdk/codec"
	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/keyset"
)

// Limits on what is read and written.
const (
	MaxTextBytes = 4 << 20
	MaxProofs    = 10_000
	MaxMemoBytes = 10_000
	maxIDLength  = 256
)

const pointLength = 33

// Token is ecash of one mint and unit. Unit is empty when a cashuA token does not state it.
type Token struct {
	Mint   string        `json:"mint"`
	Unit   string        `json:"unit,omitempty"`
	Memo   string        `json:"memo,omitempty"`
	Proofs []ecash.Proof `json:"proofs"`
}

var errTooManyProofs = fault.New(fault.LimitExceeded, "A token holds at most "+strconv.Itoa(MaxProofs)+" proofs. Split it.")

func invalid(problem string) error { return fault.New(fault.InvalidToken, "The token "+problem+".") }

// CheckMemo refuses a memo that no token could carry.
func CheckMemo(memo string) error {
	if len(memo) > MaxMemoBytes {
		return fault.New(fault.LimitExceeded, "A memo holds at most "+strconv.Itoa(MaxMemoBytes)+" bytes. Shorten it.")
	}
	return nil
}

// check validates t and writes its hex in lower case.
func (t *Token) check() error {
	t.Mint = strings.TrimRight(t.Mint, "/")
	switch {
	case t.Mint == "":
		return invalid("names no mint")
	case len(t.Proofs) == 0:
		return invalid("holds no proofs")
	case len(t.Proofs) > MaxProofs:
		return errTooManyProofs
	}
	for i := range t.Proofs {
		p := &t.Proofs[i]
		var point [pointLength]byte
		if p.Amount == 0 || p.ID == "" || len(p.ID) > maxIDLength || p.Secret == "" || !codec.FillHex(point[:], p.C) {
			return invalid("lacks a valid amount, keyset id, secret or signature in proof " + strconv.Itoa(i+1))
		}
		p.C = strings.ToLower(p.C)
		if keyset.VersionOf(p.ID) != keyset.Base64 {
			p.ID = strings.ToLower(p.ID)
		}
	}
	if _, err := ecash.Total(t.Proofs); err != nil {
		return err
	}
	return CheckMemo(t.Memo)
}

// Encode writes t as cashuB, or as cashuA if it has an old base64 keyset id, which cashuB cannot hold.
func Encode(t Token) (string, error) {
	t.Proofs = slices.Clone(t.Proofs)
	if err := t.check(); err != nil {
		return "", err
	}
	prefix, encode := "cashuB", encodeV4
	if slices.ContainsFunc(t.Proofs, func(p ecash.Proof) bool { return keyset.VersionOf(p.ID) == keyset.Base64 }) {
		prefix, encode = "cashuA", encodeV3
	}
	data, err := encode(t)
	if err != nil {
		return "", err
	}
	if len(prefix)+base64.RawURLEncoding.EncodedLen(len(data)) > MaxTextBytes {
		return "", errTooLong
	}
	return prefix + base64.RawURLEncoding.EncodeToString(data), nil
}

const binaryPrefix = "crawB"

// MarshalBinary writes the raw form of NUT-00, as used over NFC.
func (t Token) MarshalBinary() ([]byte, error) {
	t.Proofs = slices.Clone(t.Proofs)
	if err := t.check(); err != nil {
		return nil, err
	}
	data, err := encodeV4(t)
	if err != nil {
		return nil, err
	}
	return append([]byte(binaryPrefix), data...), nil
}

// UnmarshalBinary reads the raw form.
func (t *Token) UnmarshalBinary(data []byte) error {
	if len(data) > MaxTextBytes {
		return errTooLong
	}
	if !strings.HasPrefix(string(data), binaryPrefix) {
		return invalid("does not start with " + binaryPrefix)
	}
	read, _, err := decodePayload('B', data[len(binaryPrefix):])
	if err == nil {
		*t = read
	}
	return err
}

// decodePayload reads the token at the start of data and returns how many bytes it took.
func decodePayload(version byte, data []byte) (Token, int, error) {
	decode := decodeV4
	if version == 'A' {
		decode = decodeV3
	}
	t, length, err := decode(data)
	switch {
	case err == nil:
		err = t.check()
	case errors.Is(err, wire.ErrTooDeep), errors.Is(err, wire.ErrTooMany):
		err = fault.New(fault.LimitExceeded, "The token is "+err.Error()+".")
	case fault.CodeOf(err) == "":
		err = errDamaged
	}
	return t, length, err
}
