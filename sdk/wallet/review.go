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

// Findings are Evidence that has been read, and so may come from several replies.
type Findings struct {
	Quote mint.Quote
	// States is empty where the mint's own reply to a payment has said that the inputs are spent.
	States   []mint.ProofState
	Restored []Restored

	MayHaveRun, Accepted, GiveUp bool
}

// Review reads the replies in e, and judges them.
func (a Attempt) Review(e Evidence) (Verdict, error) {
	f := Findings{MayHaveRun: e.MayHaveRun, Accepted: e.Accepted, GiveUp: e.GiveUp}
	var err error
	if a.Plan.Path != SwapPath {
		if f.Quote, err = mint.ParseQuote(e.Quote, a.Quote); err != nil || f.Quote.State == mint.Pending {
			return verdict(Pending), err
		}
	}
	if !a.Plan.IsMint() && !(e.OwnReply && f.Quote.State == mint.Paid) {
		if f.States, err = mint.ParseStates(e.States, a.Inputs); err != nil || slices.Contains(f.States, mint.InUse) {
			return verdict(Pending), err
		}
	}
	if e.Restored != "" {
		if f.Restored, err = ParseRestored(a.Plan.Outputs, e.Restored); err != nil {
			return Verdict{}, err
		}
	}
	return a.Judge(f)
}

// Judge decides from the state of the quote, the inputs and the outputs what became of the
// request. No error code has a say in it.
func (a Attempt) Judge(f Findings) (Verdict, error) {
	if f.Quote.State == mint.Pending || slices.Contains(f.States, mint.InUse) {
		return verdict(Pending), nil
	}
	a.RequireDLEQ = a.RequireDLEQ && !f.GiveUp

	spent := verdict(Spent)
	for i, state := range f.States {
		if state == mint.Spent {
			spent.Spent = append(spent.Spent, i)
		}
	}
	allSpent := len(spent.Spent) == len(f.States)
	switch {
	case a.Plan.IsMint() && f.Quote.State == mint.Issued:
		return a.recoverOutputs(f, verdict(Taken))
	case a.Plan.Path == SwapPath && allSpent:
		return a.recoverOutputs(f, spent)
	case a.Plan.IsMelt() && f.Quote.State == mint.Paid && allSpent:
		return a.recoverChange(f)
	case len(spent.Spent) > 0:
		return spent, nil
	case a.Plan.IsMelt() && f.Quote.State == mint.Paid:
		return verdict(Taken), nil
	case len(f.Restored) > 0:
		return verdict(Collision), nil
	}
	return verdict(Untouched), nil
}

// recoverOutputs handles a request whose inputs or quote are used up. It ran if all its outputs are
// signed, and otherwise is the verdict, unless the mint is holding signatures back.
func (a Attempt) recoverOutputs(f Findings, otherwise Verdict) (Verdict, error) {
	// A signature of another amount was made for another wallet with this seed.
	ours := slices.DeleteFunc(slices.Clone(f.Restored), func(r Restored) bool {
		return r.Signature.Amount != a.Plan.Outputs[r.Position].Amount
	})
	complete := len(ours) == len(a.Plan.Outputs)
	withheld := f.Accepted || f.MayHaveRun && len(ours) > 0 && len(ours) == len(f.Restored)
	switch {
	case !complete && !withheld:
		return otherwise, nil
	case !complete && !f.GiveUp:
		return Verdict{}, wire.BadReply("restore reply", "holds "+strconv.Itoa(len(ours))+" of the "+strconv.Itoa(len(a.Plan.Outputs))+" signatures that are due")
	}
	proofs, err := open(a.Plan.Outputs, ours, a.Keys, a.RequireDLEQ)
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
func (a Attempt) recoverChange(f Findings) (Verdict, error) {
	var change []ecash.Proof
	var err error
	if found := a.changeAmong(f.Restored); len(f.Quote.Change) > len(found) {
		change, err = a.changeIn(f.Quote)
	} else {
		change, err = open(a.Plan.Outputs, found, a.Keys, a.RequireDLEQ)
	}
	if err != nil && !f.GiveUp {
		return Verdict{}, err
	}
	return a.paid(f.Quote, change)
}

// changeAmong stops at the first signature that would make the change more than was paid over:
// another wallet with this seed may have used the blanks that the change left.
func (a Attempt) changeAmong(found []Restored) []Restored {
	given, _ := ecash.Total(a.Inputs)
	left := given - min(given, a.Quote.Amount)
	left -= min(left, a.Plan.InputFee)
	for i, r := range found {
		if r.Signature.Amount > left {
			return found[:i]
		}
		left -= r.Signature.Amount
	}
	return found
}
