// Package ecash holds the objects of NUT-00 as they are written in JSON, and turns one into the
// next: Blind makes outputs, the mint signs them, and Unblind makes proofs.
package ecash

import (
	"encoding/hex"

	"nutveil/sdk/amount"
	"nutveil/sdk/bdhke"
)

// Output is a blinded message with the secret and the blinding factor that open it.
type Output struct {
	Amount  amount.Amount `json:"amount"`
	ID      string        `json:"id"`
	Blinded string        `json:"B_"`
	Secret  string        `json:"secret"`
	Factor  string        `json:"r"`
}

// Signature is a mint's blind signature on an Output.
type Signature struct {
	Amount amount.Amount `json:"amount"`
	ID     string        `json:"id"`
	Signed string        `json:"C_"`
	DLEQ   *DLEQ         `json:"dleq,omitempty"`
}

// DLEQ shows that a signature was made with the published key (NUT-12). Only a Proof's has R.
type DLEQ struct {
	E string `json:"e"`
	S string `json:"s"`
	R string `json:"r,omitempty"`
}

// Proof is a piece of ecash: whoever knows it can spend it.
type Proof struct {
	Amount  amount.Amount `json:"amount"`
	ID      string        `json:"id"`
	Secret  string        `json:"secret"`
	C       string        `json:"C"`
	DLEQ    *DLEQ         `json:"dleq,omitempty"`
	Witness string        `json:"witness,omitempty"`
	// Ephemeral is the sender's public key in a lock with blinded keys (NUT-28). A mint must not see it.
	Ephemeral string `json:"p2pk_e,omitempty"`
}

// Y returns the point under which a mint records the state of the proof (NUT-07), in hex.
func (p Proof) Y() string {
	y := bdhke.HashToCurve([]byte(p.Secret))
	return hex.EncodeToString(y[:])
}

// Total adds up proofs.
func Total(proofs []Proof) (total amount.Amount, err error) {
	for _, p := range proofs {
		if total, err = amount.Sum(total, p.Amount); err != nil {
			return 0, err
		}
	}
	return total, nil
}

// Message is the part of an Output that a mint may see.
type Message struct {
	Amount  uint64 `json:"amount"`
	ID      string `json:"id"`
	Blinded string `json:"B_"`
}

// Messages strips outputs of their secrets.
func Messages(outputs []Output) []Message {
	messages := make([]Message, len(outputs))
	for i, o := range outputs {
		messages[i] = Message{uint64(o.Amount), o.ID, o.Blinded}
	}
	return messages
}

// Input is the part of a Proof that a mint may see.
type Input struct {
	Amount uint64 `json:"amount"`
	ID     string `json:"id"`
	Secret string `json:"secret"`
	C      string `json:"C"`
}

// Inputs strips proofs of their DLEQ proofs, which would tell the mint when it signed them.
func Inputs(proofs []Proof) []Input {
	inputs := make([]Input, len(proofs))
	for i, p := range proofs {
		inputs[i] = Input{uint64(p.Amount), p.ID, p.Secret, p.C}
	}
	return inputs
}
