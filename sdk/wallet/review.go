package wallet

import (
	"slices"
	"strconv"

	"nutveil/sdk/ecash"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/mint"
)

// Evidence is the mint's replies about an attempt, asked for in this order. Those that do not
// apply, or that the mint does not serve, are empty.
type Evidence struct {
	Quote    string `json:"quote"`
	States   string `json:"states"`
	Restored string `json:"restored"`
	// MayHaveRun: a reply to the request was lost. Accepted: the mint answered it with a success.
	MayHaveRun bool `json:"mayHaveRun"`
	Accepted   bool `json:"accepted"`
	// OwnReply: Quote is the reply to the payment itself, whose "paid" says that the inputs are spent.
	OwnReply bool `json:"ownReply"`
	// GiveUp settles for the outputs that can be had, where Review would wait for all of them.
	GiveUp bool `json:"giveUp"`
}

// Review decides from the state of the quote, the inputs and the outputs what became of the
// request. No error code has a say in it.
func (a Attempt) Review(e Evidence) (Verdict, error) {
	var quote mint.Quote
	var states []mint.ProofState
	var err error
	if a.Plan.Path != SwapPath {
		if quote, err = mint.ParseQuote(e.Quote, a.Quote); err != nil || quote.State == mint.Pending {
			return verdict(Pending), err
		}
	}
	if a.Plan.Path != MintPath && !(e.OwnReply && quote.State == mint.Paid) {
		if states, err = mint.ParseStates(e.States, a.Inputs); err != nil || slices.Contains(states, mint.InUse) {
			return verdict(Pending), err
		}
	}
	var found []restored
	if e.Restored != "" {
		if found, err = matchRestored(a.Plan.Outputs, e.Restored); err != nil {
			return Verdict{}, err
		}
	}
	a.RequireDLEQ = a.RequireDLEQ && !e.GiveUp

	spent := verdict(Spent)
	for i, state := range states {
		if state == mint.Spent {
			spent.Spent = append(spent.Spent, i)
		}
	}
	allSpent := len(spent.Spent) == len(states)
	switch {
	case a.Plan.Path == MintPath && quote.State == mint.Issued:
		return a.recoverOutputs(found, e, verdict(Taken))
	case a.Plan.Path == SwapPath && allSpent:
		return a.recoverOutputs(found, e, spent)
	case a.Plan.Path == MeltPath && quote.State == mint.Paid && allSpent:
		return a.recoverChange(quote, found, e.GiveUp)
	case len(spent.Spent) > 0:
		return spent, nil
	case a.Plan.Path == MeltPath && quote.State == mint.Paid:
		return verdict(Taken), nil
	case len(found) > 0:
		return verdict(Collision), nil
	}
	return verdict(Untouched), nil
}

// recoverOutputs handles a request whose inputs or quote are used up. It ran if all its outputs are
// signed, and otherwise is the verdict, unless the mint is holding signatures back.
func (a Attempt) recoverOutputs(found []restored, e Evidence, otherwise Verdict) (Verdict, error) {
	// A signature of another amount was made for another wallet with this seed.
	ours := slices.DeleteFunc(slices.Clone(found), func(r restored) bool { return r.signature.Amount != r.output.Amount })
	complete := len(ours) == len(a.Plan.Outputs)
	withheld := e.Accepted || e.MayHaveRun && len(ours) > 0 && len(ours) == len(found)
	switch {
	case !complete && !withheld:
		return otherwise, nil
	case !complete && !e.GiveUp:
		return Verdict{}, wire.BadReply("restore reply", "holds "+strconv.Itoa(len(ours))+" of the "+strconv.Itoa(len(a.Plan.Outputs))+" signatures that are due")
	}
	proofs, err := open(ours, a.Keys, a.RequireDLEQ)
	if err != nil {
		return Verdict{}, err
	}
	if complete {
		return a.signed(proofs), nil
	}
	otherwise.Keep = coins(proofs)
	return otherwise, nil
}

// recoverChange takes change from the quote or from the restore reply, whichever holds more of it.
func (a Attempt) recoverChange(quote mint.Quote, found []restored, giveUp bool) (Verdict, error) {
	var change []ecash.Proof
	var err error
	if len(quote.Change) > len(found) {
		change, err = a.changeIn(quote)
	} else {
		change, err = open(found, a.Keys, a.RequireDLEQ)
	}
	if err != nil && !giveUp {
		return Verdict{}, err
	}
	return a.paid(quote, change)
}
