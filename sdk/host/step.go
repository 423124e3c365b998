package host

import (
	"sync"

	"nutveil/sdk/internal/machine"
	"nutveil/sdk/keys"
)

// The arguments and result of Step and DeriveAhead.
type (
	StepInput  = machine.Input
	StepOutput = machine.Output
	Run        = machine.Run
)

// latest is the deriver of the seed that was used last, so that it outlives a call.
var latest struct {
	sync.Mutex
	keyring *keys.Keyring
	deriver *machine.Deriver
}

func deriverOf(keyring *keys.Keyring) *machine.Deriver {
	if keyring == nil {
		return nil
	}
	if latest.keyring != keyring {
		latest.keyring, latest.deriver = keyring, machine.NewDeriver(keyring)
	}
	return latest.deriver
}

// Step runs one step of the wallet's state machine.
func Step(keyring *keys.Keyring, in StepInput) StepOutput {
	latest.Lock()
	defer latest.Unlock()
	return machine.Step(deriverOf(keyring), in)
}

// DeriveAhead derives what a step has said that a later one will need.
func DeriveAhead(keyring *keys.Keyring, run Run) error {
	latest.Lock()
	defer latest.Unlock()
	return deriverOf(keyring).Prepare(run)
}
