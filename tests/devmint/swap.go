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
	if err := r.checkLengths(list{"inputs", len(body.Inputs)}, list{"outputs", len(body.Outputs)}); err != nil {
		return nil, err
	}
	in, err := m.verifyInputs(r.settings, body.Inputs)
	if err != nil {
		return nil, err
	}
	if err := m.checkLocks(r.settings, body.Inputs, body.Outputs, ""); err != nil {
		return nil, err
	}
	out, err := m.signOutputs(r.settings, forEcash, body.Outputs)
	if err != nil {
		return nil, err
	}
	if in.unit != out.unit {
		return nil, errOtherUnit
	}

	m.lock()
	defer m.mu.Unlock()
	found := m.examineInputs(in)
	found[keysetSigns], found[outputsNew] = m.checkKeysets(out), m.checkNew(out, errSigned, errOutputsHeld)
	if new(big.Int).Add(&out.sum, &in.fee).Cmp(&in.sum) != 0 {
		found[balanced] = errUnbalanced
	}
	if err := found.first(r.settings.quirks.swapOrder); err != nil {
		return nil, err
	}
	m.spendInputs(in)
	m.recordOutputs(out)
	return object{"signatures": out.signatures}, nil
}

type proofState struct {
	Y       string  `json:"Y"`
	State   string  `json:"state"`
	Witness *string `json:"witness"`
}

func (m *Mint) checkState(r *request) (any, error) {
	var body struct{ Ys []string }
	if err := r.decode(&body); err != nil || body.Ys == nil {
		return nil, errMalformed
	}
	if err := r.checkLengths(list{"Ys", len(body.Ys)}); err != nil {
		return nil, err
	}
	m.lock()
	defer m.mu.Unlock()
	states, lastKnown := make([]proofState, len(body.Ys)), stateUnspent
	for i, y := range body.Ys {
		known := m.proofStates[strings.ToLower(y)]
		states[i], lastKnown = proofState{Y: y, State: cmp.Or(known, stateUnspent), Witness: m.witnesses[strings.ToLower(y)]}, cmp.Or(known, lastKnown)
	}
	for i, entry := range states {
		switch mode := r.settings.stateReplies; {
		case mode == "spread" && entry.State == stateUnspent:
			states[i].State = lastKnown
		case mode == "pending-as-spent" && entry.State == statePending:
			states[i].State = stateSpent
		}
	}
	return object{"states": states}, nil
}

func (m *Mint) restore(r *request) (any, error) {
	var body struct{ Outputs []blindedMessage }
	if err := r.decode(&body); err != nil || body.Outputs == nil {
		return nil, errMalformed
	}
	if err := r.checkLengths(list{"outputs", len(body.Outputs)}); err != nil {
		return nil, err
	}
	m.lock()
	defer m.mu.Unlock()
	known, signatures := []blindedMessage{}, []blindSignature{}
	for _, message := range body.Outputs {
		signature, exists := m.signed[strings.ToLower(message.B)]
		if exists && !m.expired(r.settings, m.keysetIndex[forEcash][signature.ID]) {
			// As at real mints, the output is echoed and only its signature has the true amount.
			known = append(known, message)
			signatures = append(signatures, signature)
		}
	}
	return object{"outputs": known, "signatures": signatures}, nil
}
