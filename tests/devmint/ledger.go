package devmint

import (
	"math/big"
	"slices"
	"strings"
)

const (
	stateUnspent = "UNSPENT"
	statePending = "PENDING"
	stateSpent   = "SPENT"
	stateUnpaid  = "UNPAID"
	statePaid    = "PAID"
	stateIssued  = "ISSUED"
	stateFailed  = "FAILED"
	stateStuck   = "STUCK"
)

type proof struct {
	Amount  uint64 `json:"amount"`
	ID      string `json:"id"`
	Secret  string `json:"secret"`
	C       string `json:"C"`
	DLEQ    *dleq  `json:"dleq,omitempty"`
	Witness string `json:"witness,omitempty"`
}

type blindedMessage struct {
	Amount uint64 `json:"amount"`
	ID     string `json:"id"`
	B      string `json:"B_"`
}

type blindSignature struct {
	Amount uint64 `json:"amount"`
	ID     string `json:"id"`
	C      string `json:"C_"`
	DLEQ   *dleq  `json:"dleq,omitempty"`
}

// books is the running form of Books.
type books struct {
	minted, outstanding, melted, lightningFees, inputFees, overpaid, spentElsewhere big.Int
	pending                                                                         big.Int // part of outstanding
}

// booksOf needs the lock.
func (m *Mint) booksOf(unit string) *books {
	if m.books[unit] == nil {
		m.books[unit] = new(books)
	}
	return m.books[unit]
}

func wide(n uint64) *big.Int { return new(big.Int).SetUint64(n) }

func increase(total, by *big.Int) { total.Add(total, by) }
func decrease(total, by *big.Int) { total.Sub(total, by) }

// inputs are proofs whose signatures hold. Whether they are spent is decided later, under the lock.
type inputs struct {
	unit      string
	ys        []string
	witnesses []string
	keysets   []*keyset
	amounts   []uint64
	sum, fee  big.Int
}

func (m *Mint) verifyInputs(s *settings, proofs []proof) (*inputs, error) {
	if len(proofs) == 0 {
		return nil, errUnbalanced
	}
	keysets := m.keysetsByID(forEcash)
	in := &inputs{ys: make([]string, len(proofs))}
	seen := map[string]bool{}
	for _, p := range proofs {
		set := keysets[p.ID]
		switch {
		case set == nil:
			return nil, errUnknownKeyset
		case m.expired(s, set):
			return nil, errExpiredKeyset
		case in.unit != "" && in.unit != set.unit:
			return nil, errMixedUnits
		case seen[p.Secret]:
			return nil, errInputTwice
		}
		in.unit, seen[p.Secret] = set.unit, true
		in.keysets, in.amounts = append(in.keysets, set), append(in.amounts, p.Amount)
		in.witnesses = append(in.witnesses, p.Witness)
		increase(&in.sum, wide(p.Amount))
		increase(&in.fee, wide(set.feePPK))
	}
	in.fee.Add(&in.fee, wide(999)).Div(&in.fee, wide(1000))

	s.each(len(proofs), func(i int) {
		p := proofs[i]
		y := hashToCurve(p.Secret)
		if key, exists := keysets[p.ID].keys[p.Amount]; exists && key.signed(y, p.C) {
			in.ys[i] = pointHex(y)
		}
	})
	if slices.Contains(in.ys, "") {
		return nil, errBadProof
	}
	return in, nil
}

// markSpent needs the lock.
func (m *Mint) markSpent(y, witness string) {
	if m.proofStates[y] = stateSpent; witness != "" {
		m.witnesses[y] = &witness
	}
}

// spendInputs needs the lock.
func (m *Mint) spendInputs(in *inputs) {
	for i, y := range in.ys {
		m.markSpent(y, in.witnesses[i])
		decrease(&in.keysets[i].outstanding, wide(in.amounts[i]))
	}
	accounts := m.booksOf(in.unit)
	decrease(&accounts.outstanding, &in.sum)
	increase(&accounts.inputFees, &in.fee)
}

type output struct {
	amount  uint64
	keyset  *keyset
	blinded *point
	key     string // B_ in its canonical spelling
}

// outputs are well-formed blinded messages. Their signatures count only once recorded.
type outputs struct {
	unit       string
	list       []output
	sum        big.Int
	signatures []blindSignature
}

// parseBlanks checks all but the amounts, which the mint chooses for NUT-08 change.
func (m *Mint) parseBlanks(p purpose, messages []blindedMessage) (*outputs, error) {
	keysets := m.keysetsByID(p)
	out := &outputs{}
	seen := map[string]bool{}
	for _, message := range messages {
		o := output{message.Amount, keysets[message.ID], parsePoint(message.B), strings.ToLower(message.B)}
		switch {
		case o.blinded == nil:
			return nil, errMalformed
		case o.keyset == nil:
			return nil, errUnknownKeyset
		case out.unit != "" && out.unit != o.keyset.unit:
			return nil, errMixedUnits
		case seen[o.key]:
			return nil, errOutputTwice
		}
		out.unit, seen[o.key] = o.keyset.unit, true
		out.list = append(out.list, o)
	}
	return out, nil
}

func (m *Mint) signOutputs(s *settings, p purpose, messages []blindedMessage) (*outputs, error) {
	if len(messages) == 0 {
		return nil, errUnbalanced
	}
	out, err := m.parseBlanks(p, messages)
	if err != nil {
		return nil, err
	}
	for _, o := range out.list {
		if _, exists := o.keyset.keys[o.amount]; !exists {
			return nil, errOutsideLimit
		}
	}
	out.sign(s)
	return out, nil
}

func (out *outputs) sign(s *settings) {
	out.signatures = make([]blindSignature, len(out.list))
	s.each(len(out.list), func(i int) {
		o := out.list[i]
		signature, proof := o.keyset.keys[o.amount].signBlinded(o.blinded)
		if !s.DLEQ {
			proof = nil
		}
		out.signatures[i] = blindSignature{o.amount, o.keyset.id, signature, proof}
	})
	for _, o := range out.list {
		increase(&out.sum, wide(o.amount))
	}
}

// recordOutputs needs the lock.
func (m *Mint) recordOutputs(out *outputs) {
	for i, o := range out.list {
		m.signed[o.key] = out.signatures[i]
		increase(&o.keyset.outstanding, wide(o.amount))
	}
	increase(&m.booksOf(out.unit).outstanding, &out.sum)
}
