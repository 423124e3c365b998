package bridge

import (
	"nutveil/sdk/ecash"
	"nutveil/sdk/mint"
	"nutveil/sdk/quirks"
)

type parseInfoArgs struct {
	Reply      string `json:"reply"`
	NoPatterns bool   `json:"noPatterns"`
}

func parseInfo(a *parseInfoArgs) (mint.Info, error) {
	return mint.ParseInfo(a.Reply, a.NoPatterns)
}

type classifyArgs struct {
	Exchange quirks.Exchange `json:"exchange"`
}

func classify(a *classifyArgs) (quirks.Refusal, error) {
	return quirks.Classify(a.Exchange), nil
}

type parseStatesArgs struct {
	Reply  string        `json:"reply"`
	Proofs []ecash.Proof `json:"proofs" ts:"Pick<Proof, 'secret'>[]"`
}

func parseStates(a *parseStatesArgs) ([]mint.ProofState, error) {
	return mint.ParseStates(a.Reply, a.Proofs)
}
