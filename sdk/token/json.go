package token

import (
	"strings"

	"nutveil/sdk/codec"
	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
)

// v3 is a cashuA token whose proofs have type P.
type v3[P any] struct {
	Token []v3Entry[P] `json:"token"`
	Unit  string       `json:"unit,omitempty"`
	Memo  string       `json:"memo,omitempty"`
}

type v3Entry[P any] struct {
	Mint   string `json:"mint"`
	Proofs []P    `json:"proofs"`
}

func encodeV3(t Token) ([]byte, error) {
	type proof struct {
		ecash.Input
		DLEQ      *ecash.DLEQ `json:"dleq,omitempty"`
		Witness   string      `json:"witness,omitempty"`
		Ephemeral string      `json:"p2pk_e,omitempty"`
	}
	proofs := make([]proof, len(t.Proofs))
	for i, input := range ecash.Inputs(t.Proofs) {
		proofs[i] = proof{input, t.Proofs[i].DLEQ, t.Proofs[i].Witness, t.Proofs[i].Ephemeral}
	}
	return codec.Marshal(v3[proof]{[]v3Entry[proof]{{t.Mint, proofs}}, t.Unit, t.Memo})
}

// v3Proof is a proof as other wallets write it.
type v3Proof ecash.Proof

func (p *v3Proof) UnmarshalJSON(data []byte) error {
	var read struct {
		ecash.Proof
		Witness   codec.Raw `json:"witness"` // some wallets write an object, not its text
		Ephemeral codec.Raw `json:"p2pk_e"`
	}
	if err := codec.Unmarshal(data, &read); err != nil {
		return err
	}
	// Stopping here keeps a long list of empty objects from taking fifty times its size in memory.
	if len(read.C) != 2*pointLength {
		return invalid("has a proof without a valid signature")
	}
	if *p = v3Proof(read.Proof); codec.Unmarshal(read.Witness, &p.Witness) != nil {
		p.Witness = string(read.Witness)
	}
	// One that is of no use does not spoil a proof, which may not need it.
	_ = codec.Unmarshal(read.Ephemeral, &p.Ephemeral)
	if _, isHex := codec.DecodeHex(p.Ephemeral); !isHex {
		p.Ephemeral = ""
	}
	return nil
}

func decodeV3(data []byte) (Token, int, error) {
	length, err := wire.ObjectLength(data)
	if err != nil {
		return Token{}, 0, err
	}
	var parsed v3[v3Proof]
	if err := codec.Unmarshal(data[:length], &parsed); err != nil {
		return Token{}, 0, err
	}
	t := Token{Unit: parsed.Unit, Memo: parsed.Memo}
	for i, entry := range parsed.Token {
		if i > 0 && strings.TrimRight(entry.Mint, "/") != t.Mint {
			return Token{}, 0, fault.New(fault.Unsupported, "The token holds ecash of several mints. Ask for one token per mint.")
		}
		t.Mint = strings.TrimRight(entry.Mint, "/")
		for _, p := range entry.Proofs {
			t.Proofs = append(t.Proofs, ecash.Proof(p))
		}
	}
	return t, length, nil
}
