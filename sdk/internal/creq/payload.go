package creq

import (
	"encoding/base64"
	"errors"
	"strings"

	"nutveil/sdk/codec"
	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/token"
)

// MaxPayloadBytes is the size of the largest payload that is read.
const MaxPayloadBytes = 2 << 20

// Payload is what a payer sends over a transport. ID is that of the request.
type Payload struct {
	ID    string      `json:"id,omitempty"`
	Token token.Token `json:"token"`
}

// envelope is a payload as it travels, with proofs of type P.
type envelope[P any] struct {
	ID     string `json:"id,omitempty"`
	Memo   string `json:"memo,omitempty"`
	Mint   string `json:"mint"`
	Unit   string `json:"unit"`
	Proofs P      `json:"proofs"`
}

// Encode writes p as JSON. The proofs must have their keyset ids in full.
func (p Payload) Encode() string {
	type proof struct {
		ecash.Input
		DLEQ      *ecash.DLEQ `json:"dleq,omitempty"`
		Witness   string      `json:"witness,omitempty"`
		Ephemeral string      `json:"p2pk_e,omitempty"`
	}
	proofs := make([]proof, len(p.Token.Proofs))
	for i, input := range ecash.Inputs(p.Token.Proofs) {
		given := p.Token.Proofs[i]
		proofs[i] = proof{input, nil, given.Witness, given.Ephemeral}
		// Without r a DLEQ proof convinces nobody, and some wallets refuse it.
		if given.DLEQ != nil && given.DLEQ.R != "" {
			proofs[i].DLEQ = given.DLEQ
		}
	}
	return wire.Body(envelope[[]proof]{p.ID, p.Token.Memo, p.Token.Mint, p.Token.Unit, proofs})
}

func badPayload(problem string) error {
	return fault.New(fault.InvalidToken, "The payment "+problem+".")
}

// DecodePayload reads a payload, and checks it as a token is checked. Unit is empty if it is not stated.
func DecodePayload(text string) (Payload, error) {
	if len(text) > MaxPayloadBytes {
		return Payload{}, fault.New(fault.LimitExceeded, "A payment's text is at most 2 MiB.")
	}
	text = wire.TrimStart(text)
	if !strings.HasPrefix(text, "{") {
		return Payload{}, badPayload("is not a JSON object")
	}
	data := []byte(text)
	if _, err := wire.ObjectLength(data); errors.Is(err, wire.ErrCutOff) {
		return Payload{}, badPayload("is cut off")
	} else if err != nil {
		return Payload{}, fault.New(fault.LimitExceeded, "The payment is "+err.Error()+".")
	}
	read := envelope[codec.Raw]{Proofs: codec.Raw("[]")}
	if err := codec.Unmarshal(data, &read); err != nil {
		return Payload{}, badPayload(wire.Describe(err))
	}
	// A cashuA token has the same fields, so one reader and one set of checks serve both.
	asToken := `{"unit":` + wire.Body(read.Unit) + `,"memo":` + wire.Body(read.Memo) +
		`,"token":[{"mint":` + wire.Body(read.Mint) + `,"proofs":` + string(read.Proofs) + `}]}`
	t, err := token.Decode("cashuA" + base64.RawURLEncoding.EncodeToString([]byte(asToken)))
	if err != nil {
		return Payload{}, err
	}
	return Payload{read.ID, t}, nil
}
