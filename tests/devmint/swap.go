package devmint

import (
	"cmp"
	"math/big"
	"strings"
)

func (m *Mint) swap(r *request) (any, error) {
	var body struct {
		Inputs  []proof          `json:"inputs"`
		Outputs []blindedMessage `json:"outputs"`
	}
	if err := r.decode(&body); err != nil {
		return nil, err
	}
	in, err := m.verifyInputs(r.settings, body.Inputs)
	if err != nil {
		return nil, err
	}
	out, err := m.signOutputs(r.settings, forEcash, body.Outputs)
	if err != nil {
		return nil, err
	}
	if in.unit != out.unit {
		return nil, errOtherUnit
	}
	if new(big.Int).Add(&out.sum, &in.fee).Cmp(&in.sum) != 0 {
		return nil, errUnbalanced
	}

	m.mu.Lock()
	defer m.mu.Unlock()
	if err := cmp.Or(m.checkUnspent(in), m.checkFresh(out, errSigned)); err != nil {
		return nil, err
	}
	m.spendInputs(in)
	m.recordOutputs(out)
	return object{"signatures": out.signatures}, nil
}

func (m *Mint) checkState(r *request) (any, error) {
	var body struct{ Ys []string }
	if err := r.decode(&body); err != nil || body.Ys == nil {
		return nil, errMalformed
	}
	if limit := r.settings.maxItems; limit > 0 && len(body.Ys) > limit {
		return nil, errManyInputs
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	states := []object{}
	for _, y := range body.Ys {
		state := cmp.Or(m.proofStates[strings.ToLower(y)], stateUnspent)
		states = append(states, object{"Y": y, "state": state, "witness": nil})
	}
	return object{"states": states}, nil
}

func (m *Mint) restore(r *request) (any, error) {
	var body struct{ Outputs []blindedMessage }
	if err := r.decode(&body); err != nil || body.Outputs == nil {
		return nil, errMalformed
	}
	if limit := r.settings.maxItems; limit > 0 && len(body.Outputs) > limit {
		return nil, errManyOutputs
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	known, signatures := []blindedMessage{}, []blindSignature{}
	for _, message := range body.Outputs {
		if signature, exists := m.signed[strings.ToLower(message.B)]; exists {
			// As at real mints, the output is echoed and only its signature has the true amount.
			known = append(known, message)
			signatures = append(signatures, signature)
		}
	}
	return object{"outputs": known, "signatures": signatures}, nil
}
