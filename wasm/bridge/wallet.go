package bridge

import (
	"nutveil/sdk/host"
	"nutveil/sdk/wallet"
)

type stepArgs struct {
	Seed  seed           `json:"seed,omitzero"`
	Input host.StepInput `json:"input"`
}

func step(a *stepArgs) (host.StepOutput, error) {
	return host.Step(a.Seed.keyring, a.Input), nil
}

type deriveAheadArgs struct {
	seeded
	Run host.Run `json:"run"`
}

func deriveAhead(a *deriveAheadArgs) (nothing, error) {
	return nil, host.DeriveAhead(a.Seed.keyring, a.Run)
}

type prepareKeysArgs struct {
	seeded
	KeysetIDs []string `json:"keysetIds"`
}

func prepareKeys(a *prepareKeysArgs) (nothing, error) {
	return nil, a.Seed.keyring.Prepare(a.KeysetIDs...)
}

func decodePayment(a *textArgs) (host.Payload, error) {
	return host.DecodePayment(a.Text)
}

func ref(a *textArgs) (string, error) {
	return wallet.Ref(a.Text), nil
}
