package ecash

import (
	"crypto/rand"
	"encoding/hex"
	"strconv"

	"nutveil/sdk/amount"
	"nutveil/sdk/bdhke"
	"nutveil/sdk/codec"
	"nutveil/sdk/fault"
	"nutveil/sdk/keys"
	"nutveil/sdk/keyset"
)

// MaxBatch is the most outputs or proofs that one call takes.
const MaxBatch = 10_000

var errBatch = fault.New(fault.LimitExceeded, "One call takes at most "+strconv.Itoa(MaxBatch)+" outputs or proofs. Split the batch.")

// Blind makes one output for each amount. Secrets derive from keyring at counter and the counters
// after it (NUT-13), or are random when keyring is nil.
func Blind(keysetID string, amounts []amount.Amount, keyring *keys.Keyring, counter uint64) ([]Output, error) {
	if len(amounts) > MaxBatch {
		return nil, errBatch
	}
	if keyset.VersionOf(keysetID) == keyset.Unknown {
		return nil, fault.New(fault.InvalidArgument, "A keyset id must be 00 and 14 hex digits, 01 and 64 hex digits, or 12 base64 characters.")
	}
	raw, factors, err := secretsFor(keysetID, len(amounts), keyring, counter)
	if err != nil {
		return nil, err
	}
	secrets := make([][]byte, len(amounts))
	for i := range raw {
		secrets[i] = hex.AppendEncode(nil, raw[i][:])
	}
	blinded, err := bdhke.Blind(secrets, factors)
	if err != nil {
		return nil, err
	}
	outputs := make([]Output, len(amounts))
	for i, a := range amounts {
		outputs[i] = Output{a, keysetID, hex.EncodeToString(blinded[i][:]), string(secrets[i]), hex.EncodeToString(factors[i][:])}
	}
	return outputs, nil
}

func secretsFor(keysetID string, count int, keyring *keys.Keyring, counter uint64) ([][32]byte, []bdhke.Scalar, error) {
	if keyring != nil {
		return keyring.Secrets(keysetID, counter, count)
	}
	secrets, factors := make([][32]byte, count), make([]bdhke.Scalar, count)
	for i := range count {
		rand.Read(secrets[i][:])
		factors[i] = bdhke.RandomScalar()
	}
	return secrets, factors, nil
}

// Unblind turns signatures into proofs, pairing them with outputs in order. An output of amount 0
// is blank (NUT-08) and takes the amount of its signature. Every DLEQ proof present is verified.
func Unblind(outputs []Output, signatures []Signature, public keyset.Keys, requireDLEQ bool) ([]Proof, error) {
	if len(outputs) > MaxBatch {
		return nil, errBatch
	}
	if len(signatures) != len(outputs) {
		return nil, fault.New(fault.InvalidReply, "The mint sent "+strconv.Itoa(len(signatures))+" signatures for "+strconv.Itoa(len(outputs))+" outputs.")
	}
	batch := make([]bdhke.Signature, len(outputs))
	for i := range outputs {
		if code, problem := pair(&batch[i], &outputs[i], &signatures[i], public, requireDLEQ); problem != "" {
			return nil, fault.New(code, "Signature "+strconv.Itoa(i+1)+" "+problem+".")
		}
	}
	points, err := bdhke.Unblind(batch)
	if err != nil {
		return nil, err
	}
	proofs := make([]Proof, len(outputs))
	for i, o := range outputs {
		proofs[i] = Proof{Amount: signatures[i].Amount, ID: o.ID, Secret: o.Secret, C: hex.EncodeToString(points[i][:])}
		if d := signatures[i].DLEQ; d != nil {
			proofs[i].DLEQ = &DLEQ{d.E, d.S, o.Factor}
		}
	}
	return proofs, nil
}

func pair(into *bdhke.Signature, o *Output, s *Signature, public keyset.Keys, requireDLEQ bool) (fault.Code, string) {
	switch {
	case s.ID != o.ID:
		return fault.InvalidReply, "is from another keyset than its output"
	case o.Amount != 0 && s.Amount != o.Amount:
		return fault.InvalidReply, "is for " + s.Amount.String() + ", but its output is for " + o.Amount.String()
	case !codec.FillHex(into.Key[:], public[s.Amount]):
		return fault.InvalidReply, "is for " + s.Amount.String() + ", for which the keyset has no compressed key"
	case !codec.FillHex(into.Blinded[:], o.Blinded) || !codec.FillHex(into.Factor[:], o.Factor):
		return fault.InvalidArgument, "belongs to an output whose B_ or r is malformed"
	case !codec.FillHex(into.Signed[:], s.Signed):
		return fault.InvalidPoint, "is not a compressed point"
	case s.DLEQ == nil && requireDLEQ:
		return fault.InvalidDLEQ, "has no DLEQ proof, so the mint may have used a key that identifies you"
	case s.DLEQ != nil:
		into.DLEQ = new(bdhke.DLEQ)
		if !s.DLEQ.decode(into.DLEQ) {
			return fault.InvalidDLEQ, "has a malformed DLEQ proof"
		}
	}
	return "", ""
}

func (d *DLEQ) decode(into *bdhke.DLEQ) bool {
	return codec.FillHex(into.E[:], d.E) && codec.FillHex(into.S[:], d.S)
}

// Verify checks proofs from another user against the keys of their keysets, by id. Only a DLEQ
// proof with r can be verified; a proof without one passes unless requireDLEQ is set.
func Verify(proofs []Proof, public map[string]keyset.Keys, requireDLEQ bool) error {
	if len(proofs) > MaxBatch {
		return errBatch
	}
	var batch []bdhke.Proof
	for i, p := range proofs {
		item, name := bdhke.Proof{Secret: []byte(p.Secret)}, "Proof "+strconv.Itoa(i+1)
		switch checkable := p.DLEQ != nil && p.DLEQ.R != ""; {
		case !codec.FillHex(item.Key[:], public[p.ID][p.Amount]):
			return fault.New(fault.InvalidToken, name+" is for "+p.Amount.String()+", for which its keyset has no key.")
		case !codec.FillHex(item.C[:], p.C) || !checkable && !item.C.Valid():
			return fault.New(fault.InvalidPoint, name+" has a signature that is not a point of the curve.")
		case !checkable && requireDLEQ:
			return fault.New(fault.InvalidDLEQ, name+" has no DLEQ proof, which is needed here to tell that it is genuine.")
		case !checkable:
		case !p.DLEQ.decode(&item.DLEQ) || !codec.FillHex(item.Factor[:], p.DLEQ.R):
			return fault.New(fault.InvalidDLEQ, name+" has a malformed DLEQ proof.")
		default:
			batch = append(batch, item)
		}
	}
	return bdhke.VerifyProofs(batch)
}
