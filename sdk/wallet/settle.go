package wallet

import (
	"slices"

	"nutveil/sdk/amount"
	"nutveil/sdk/ecash"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/keyset"
	"nutveil/sdk/mint"
)

// Attempt is a journalled plan with what is needed to judge the mint's answer to it.
type Attempt struct {
	Plan   Plan          `json:"plan"`
	Inputs []ecash.Proof `json:"inputs"`
	Quote  mint.Quote    `json:"quote"`
	// Keys are those of the plan's keyset.
	Keys        keyset.Keys `json:"keys"`
	RequireDLEQ bool        `json:"requireDleq"`
}

// Outcome is what became of a request.
type Outcome string

// The outcomes.
const (
	Done      Outcome = "done"      // it ran: the inputs are spent and the outputs are in hand
	Pending   Outcome = "pending"   // the mint is still at work on it or on its inputs
	Unclear   Outcome = "unclear"   // the reply decides nothing; ask for the state
	Untouched Outcome = "untouched" // it has not run: the inputs are unspent and no output is signed
	Collision Outcome = "collision" // it has not run, and another wallet with this seed used its outputs
	Spent     Outcome = "spent"     // some inputs were spent by another request
	Taken     Outcome = "taken"     // the quote was used by another request; the inputs are unspent
)

// Verdict is an Outcome and what to store for it.
type Verdict struct {
	Outcome Outcome `json:"outcome"`
	Keep    []Coin  `json:"keep"`
	Hand    []Coin  `json:"hand"`
	// Spent lists the inputs that the mint says are spent, for the outcome Spent.
	Spent []int `json:"spent"`
	// Fee is all that the request cost, for the outcome Done.
	Fee      amount.Amount `json:"fee"`
	Preimage string        `json:"preimage,omitempty"`
	Outpoint string        `json:"outpoint,omitempty"`
	// MaybeMoreChange: a payment cost more than its input fee, which a signature missing from the
	// reply would also explain. Review tells, given the reply and a restore of the outputs.
	MaybeMoreChange bool `json:"maybeMoreChange,omitempty"`
}

func verdict(outcome Outcome) Verdict {
	return Verdict{Outcome: outcome, Keep: []Coin{}, Hand: []Coin{}, Spent: []int{}}
}

// Settle reads the successful reply to the plan's request.
func (a Attempt) Settle(reply string) (Verdict, error) {
	if a.Plan.IsMelt() {
		return a.settleMelt(reply)
	}
	var parsed struct{ Signatures []ecash.Signature }
	if err := wire.Reply("reply with signatures", reply, &parsed); err != nil {
		return Verdict{}, err
	}
	proofs, err := ecash.Unblind(a.Plan.Outputs, parsed.Signatures, a.Keys, a.RequireDLEQ)
	if err != nil {
		return Verdict{}, err
	}
	return a.signed(proofs), nil
}

// signed is the verdict for a mint or swap, given a proof for each output.
func (a Attempt) signed(proofs []ecash.Proof) Verdict {
	v := verdict(Done)
	v.Fee = a.Plan.InputFee
	for i, coin := range coins(proofs) {
		if slices.Contains(a.Plan.Hand, i) {
			v.Hand = append(v.Hand, coin)
		} else {
			v.Keep = append(v.Keep, coin)
		}
	}
	return v
}

func (a Attempt) settleMelt(reply string) (Verdict, error) {
	quote, err := mint.ParseQuote(reply, a.Quote)
	switch {
	case err != nil:
		return Verdict{}, err
	case quote.State == mint.Pending:
		return verdict(Pending), nil
	case quote.State != mint.Paid:
		return verdict(Unclear), nil
	}
	change, err := a.changeIn(quote)
	if err != nil {
		return Verdict{}, err
	}
	v, err := a.paid(quote, change)
	if err != nil || len(change) == len(a.Plan.Outputs) {
		return v, err
	}
	if v.Fee > a.Plan.InputFee+a.Quote.FeeReserve || len(change) == 0 {
		return verdict(Unclear), nil
	}
	v.MaybeMoreChange = v.Fee > a.Plan.InputFee
	return v, nil
}

// changeIn opens the change in a melt quote, which fills the blank outputs in order.
func (a Attempt) changeIn(quote mint.Quote) ([]ecash.Proof, error) {
	return ecash.Unblind(a.Plan.Outputs[:min(len(quote.Change), len(a.Plan.Outputs))], quote.Change, a.Keys, a.RequireDLEQ)
}

func (a Attempt) paid(quote mint.Quote, change []ecash.Proof) (Verdict, error) {
	given, err := ecash.Total(a.Inputs)
	if err != nil {
		return Verdict{}, err
	}
	returned, err := ecash.Total(change)
	if err != nil || given < a.Quote.Amount || returned > given-a.Quote.Amount {
		return Verdict{}, wire.BadReply("change", "is more than was paid over")
	}
	v := verdict(Done)
	v.Keep, v.Fee, v.Preimage = coins(change), given-a.Quote.Amount-returned, quote.Preimage
	v.Outpoint = quote.Outpoint
	return v, nil
}
