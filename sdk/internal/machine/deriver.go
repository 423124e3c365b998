package machine

import (
	"nutveil/sdk/ecash"
	"nutveil/sdk/internal/lock"
	"nutveil/sdk/keys"
	"nutveil/sdk/wallet"
)

// Deriver is a seed, and the blank outputs that were last derived from it. Remembering them changes
// no step's output; it keeps them out of the task, and lets a search derive while its request is out.
// It is not safe for concurrent use.
type Deriver struct {
	keyring *keys.Keyring
	locks   *lock.Seed
	run     Run
	outputs []ecash.Output
}

// Run is Count counters in a row of one keyset.
type Run struct {
	KeysetID string `json:"keysetId"`
	Counter  uint64 `json:"counter"`
	Count    int    `json:"count"`
}

// NewDeriver returns a Deriver for the keyring's seed.
func NewDeriver(keyring *keys.Keyring) *Deriver {
	return &Deriver{keyring: keyring, locks: lock.NewSeed(keyring)}
}

// Prepare derives a run that a later step will need.
func (d *Deriver) Prepare(run Run) error {
	_, err := d.blanks(run)
	return err
}

func (d *Deriver) blanks(run Run) ([]ecash.Output, error) {
	if run.KeysetID != d.run.KeysetID || run.Counter < d.run.Counter || run.Counter > d.run.Counter+uint64(len(d.outputs)) {
		d.run, d.outputs = run, nil
	}
	// A search only moves forward, and is never more than one batch behind what it prepares.
	if passed := int(run.Counter-d.run.Counter) - searchBatch; passed > 0 {
		d.run.Counter, d.outputs = d.run.Counter+uint64(passed), d.outputs[passed:]
	}
	from := int(run.Counter - d.run.Counter)
	if short := from + run.Count - len(d.outputs); short > 0 {
		more, err := wallet.Probe(d.keyring, run.KeysetID, d.run.Counter+uint64(len(d.outputs)), short)
		if err != nil {
			return nil, err
		}
		d.outputs = append(d.outputs, more...)
	}
	return d.outputs[from : from+max(run.Count, 0)], nil
}
