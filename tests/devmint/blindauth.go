package devmint

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"errors"
	"slices"
	"strings"
)

func decodeBAT(header string, quirks *profile) (proof, error) {
	var bat proof
	encoded, hasPrefix := strings.CutPrefix(header, "authA")
	text, err := base64.RawURLEncoding.DecodeString(strings.TrimRight(encoded, "="))
	if !hasPrefix || quirks.needsPadding && len(encoded)%4 != 0 || err != nil || json.Unmarshal(text, &bat) != nil {
		return bat, errBATMalformed
	}
	return bat, nil
}

// verifyBAT checks the signature and returns the BAT's Y.
func (m *Mint) verifyBAT(bat proof) (string, error) {
	set := m.keysetsByID(forAuth)[bat.ID]
	if set == nil {
		return "", errBATKeyset
	}
	y := hashToCurve(bat.Secret)
	if !set.keys[1].signed(y, bat.C) {
		return "", errBATSignature
	}
	m.lock()
	defer m.mu.Unlock()
	if set.revoked {
		return "", errBATExpired
	}
	return pointHex(y), nil
}

// burnBAT lets exactly one of any number of concurrent callers through.
func (m *Mint) burnBAT(bat proof) (y string, err error) {
	if y, err = m.verifyBAT(bat); err != nil {
		return "", err
	}
	m.lock()
	defer m.mu.Unlock()
	if m.batStates[y] != "" {
		return "", errBATSpent
	}
	m.batStates[y] = stateSpent
	return y, nil
}

// withBAT runs next at the price of the request's BAT, where the route asks for one.
func (m *Mint) withBAT(r *request, next func() (any, error)) (any, error) {
	if !r.settings.blindRoutes.protects(r) {
		return next()
	}
	header := r.Header.Get("Blind-auth")
	if header == "" {
		return nil, errBATMissing
	}
	quirks := r.settings.quirks
	bat, err := decodeBAT(header, quirks)
	if err != nil {
		return nil, err
	}
	y, err := m.burnBAT(bat)
	if err != nil {
		if r.refuseTwice(err) {
			return next()
		}
		return nil, err
	}

	result, err := next()
	burns := quirks.burnsOnFailure
	if reason, refused := errors.AsType[*refusal](err); refused && quirks.spell(reason).isFromFramework() {
		burns = quirks.burnsOnMalformed
	}
	if err == nil || burns {
		return result, err
	}
	m.lock()
	defer m.mu.Unlock()
	delete(m.batStates, y)
	if quirks.blamesBAT {
		return nil, errBATSignature
	}
	return nil, err
}

func (m *Mint) mintBATs(r *request) (any, error) {
	var body struct{ Outputs []blindedMessage }
	if err := r.decode(&body); err != nil {
		return nil, err
	}
	if err := r.checkLengths(list{"outputs", len(body.Outputs)}); err != nil {
		return nil, err
	}
	if len(body.Outputs) > r.settings.BATMaxMint {
		return nil, errManyBATs
	}
	out, err := m.signOutputs(r.settings, forAuth, body.Outputs)
	if err != nil {
		return nil, err
	}

	m.lock()
	defer m.mu.Unlock()
	now := m.now().Unix()
	m.batMints[r.user] = slices.DeleteFunc(m.batMints[r.user], func(at int64) bool { return at <= now-60 })
	if limit := r.settings.BATRateLimit; limit > 0 && len(m.batMints[r.user]) >= limit {
		return nil, errBATRate
	}
	if err := cmp.Or(m.checkKeysets(out), m.checkNew(out, errSigned, errOutputsHeld)); err != nil {
		return nil, err
	}
	m.batMints[r.user] = append(m.batMints[r.user], now)
	m.recordOutputs(out)
	return object{"signatures": out.signatures}, nil
}

// checkBATs refuses a forged BAT: calling it unspent would tell a service that it is good.
func (m *Mint) checkBATs(r *request) (any, error) {
	var body struct {
		BATs []proof `json:"auth_proofs"`
	}
	if err := r.decode(&body); err != nil || body.BATs == nil {
		return nil, errMalformed
	}
	states := []object{}
	for _, bat := range body.BATs {
		y, err := m.verifyBAT(bat)
		if err != nil {
			return nil, err
		}
		m.lock()
		states = append(states, object{"Y": y, "state": cmp.Or(m.batStates[y], stateUnspent)})
		m.mu.Unlock()
	}
	return object{"states": states}, nil
}

func (m *Mint) spendBAT(r *request) (any, error) {
	var body struct {
		BAT *proof `json:"auth_proof"`
	}
	if err := r.decode(&body); err != nil || body.BAT == nil {
		return nil, errMalformed
	}
	y, err := m.burnBAT(*body.BAT)
	if err != nil {
		return nil, err
	}
	return object{"state": object{"Y": y, "state": stateSpent}}, nil
}
