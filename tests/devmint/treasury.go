package devmint

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"strconv"
)

// The control calls that move or count money without a wallet.

// unitOrFirst needs the lock.
func (m *Mint) unitOrFirst(unit string) string {
	if unit == "" && len(m.settings.Units) > 0 {
		return m.settings.Units[0]
	}
	return unit
}

// signDirectly plays both sides of a blind signature, so that the proof has a full DLEQ proof.
func (m *Mint) signDirectly(set *keyset, value uint64, secret string) proof {
	key, y, blinding := set.keys[value], hashToCurve(secret), m.dice.key()
	_, evidence := key.signBlinded(add(y, blinding.public))
	evidence.R = scalarHex(blinding.private)
	return proof{value, set.id, secret, pointHex(multiply(key.private, y)), evidence, ""}
}

type tokenOrder struct {
	Amount                 amount
	Amounts                []amount
	Unit, Secret, KeysetID string
}

func (m *Mint) issueToken(order tokenOrder) (any, error) {
	m.lock()
	set := m.activeKeyset(m.unitOrFirst(order.Unit))
	m.mu.Unlock()
	if order.KeysetID != "" {
		set = m.keysetsByID(forEcash)[order.KeysetID]
	}
	if set == nil {
		return nil, errUnknownKeyset
	}
	for bit := range 64 {
		if part := order.Amount & (1 << bit); part != 0 {
			order.Amounts = append(order.Amounts, part)
		}
	}
	if order.Secret != "" && len(order.Amounts) != 1 {
		return nil, fmt.Errorf("a chosen secret needs exactly one proof")
	}
	for _, value := range order.Amounts {
		if _, exists := set.keys[uint64(value)]; !exists {
			return nil, fmt.Errorf("the keyset has no key for %d", value)
		}
	}
	proofs := make([]proof, len(order.Amounts))
	m.currentSettings().each(len(proofs), func(i int) {
		proofs[i] = m.signDirectly(set, uint64(order.Amounts[i]), cmp.Or(order.Secret, m.dice.hex(32)))
	})

	m.lock()
	defer m.mu.Unlock()
	accounts, views := m.booksOf(set.unit), []object{}
	for _, p := range proofs {
		m.issuedDirectly[p.Secret] = p
		increase(&accounts.minted, wide(p.Amount))
		increase(&set.outstanding, wide(p.Amount))
		increase(&accounts.outstanding, wide(p.Amount))
		views = append(views, object{
			"amount": strconv.FormatUint(p.Amount, 10), "id": p.ID, "secret": p.Secret, "C": p.C, "dleq": p.DLEQ,
		})
	}
	return views, nil
}

// issueBATs returns values for the Blind-auth header.
func (m *Mint) issueBATs(args struct{ Count uint16 }) (any, error) {
	m.lock()
	set := m.activeKeyset(authUnit)
	m.mu.Unlock()
	bats := make([]string, args.Count)
	m.currentSettings().each(len(bats), func(i int) {
		p := m.signDirectly(set, 1, m.dice.hex(32))
		bats[i] = "authA" + base64.URLEncoding.EncodeToString(mustJSON(object{"id": p.ID, "secret": p.Secret, "C": p.C}))
	})
	return bats, nil
}

type spentProof struct {
	Secret, ID, Witness string
	Amount              amount
}

// spendElsewhere marks proofs spent, as if someone else had redeemed them. A secret alone does not tell
// the mint what a blindly signed proof was worth, so that amount stays outstanding in the books.
func (m *Mint) spendElsewhere(args struct{ Proofs []spentProof }) (any, error) {
	keysets := m.keysetsByID(forEcash)
	in := &inputs{}
	for _, p := range args.Proofs {
		in.ys = append(in.ys, pointHex(hashToCurve(p.Secret)))
	}
	m.lock()
	defer m.mu.Unlock()
	if err := m.examineInputs(in).first(specSwapOrder); err != nil {
		return nil, err
	}
	for i, p := range args.Proofs {
		if known, issued := m.issuedDirectly[p.Secret]; issued {
			p.ID, p.Amount = known.ID, amount(known.Amount)
		}
		if set := keysets[p.ID]; set != nil && m.proofStates[in.ys[i]] == "" {
			decrease(&m.booksOf(set.unit).outstanding, wide(uint64(p.Amount)))
			decrease(&set.outstanding, wide(uint64(p.Amount)))
			increase(&m.booksOf(set.unit).spentElsewhere, wide(uint64(p.Amount)))
		}
		m.markSpent(in.ys[i], p.Witness)
	}
	return nil, nil
}

func (m *Mint) statesOfSecrets(args struct{ Secrets []string }) (any, error) {
	return m.ProofStates(args.Secrets...), nil
}

func (m *Mint) readBooks(args struct{ Unit string }) (any, error) {
	b := m.Books(args.Unit)
	return map[string]string{
		"minted": b.Minted.String(), "melted": b.Melted.String(), "lightningFees": b.LightningFees.String(),
		"inputFees": b.InputFees.String(), "overpaid": b.Overpaid.String(),
		"spentElsewhere": b.SpentElsewhere.String(), "outstanding": b.Outstanding.String(), "pending": b.Pending.String(),
	}, nil
}
