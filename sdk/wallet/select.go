package wallet

import (
	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/keyset"
	"nutveil/sdk/mint"
)

// Purpose is what proofs are selected for.
type Purpose string

// The purposes.
const (
	Send             Purpose = "send"
	SendWithFee      Purpose = "send-with-fee" // the receiver is left with the amount after its own swap
	melt             Purpose = "melt"
	meltWithNoChange Purpose = "melt-no-change"
)

// Selection is which proofs to take, and whether they must be swapped first.
type Selection struct {
	Take []Pile `json:"take"`
	// Hand is the amounts to swap for, beside change. It is empty when Take serves as it is.
	Hand []amount.Amount `json:"hand"`
	// Amount is the value handed over, and Fee the cost of the swap.
	Amount amount.Amount `json:"amount"`
	Fee    amount.Amount `json:"fee"`
	// NextFee is what spending the proofs handed over will cost.
	NextFee amount.Amount `json:"nextFee"`
	// MaxFee is, for a payment, the most that it can cost beyond the quote's amount.
	MaxFee amount.Amount `json:"maxFee"`
}

// Select picks proofs for want at Unix time now. An exact match comes first, since it needs no swap.
// Otherwise inactive keysets go first. Expired keysets are the last resort.
func Select(piles []Pile, terms Terms, want amount.Amount, purpose Purpose, now int64) (Selection, error) {
	return Planner{Terms: terms, Piles: piles}.unbounded().Select(want, purpose, now)
}

// Select is the function of that name, over the planner's piles and within its bounds.
func (p Bounded) Select(want amount.Amount, purpose Purpose, now int64) (Selection, error) {
	if want == 0 {
		return Selection{}, fault.New(fault.InvalidAmount, "The amount must be at least 1.")
	}
	selection, err := selectFrom(p.basket(now), p.Terms, want, purpose)
	if fault.CodeOf(err) == fault.InsufficientFunds {
		return selectFrom(p.basket(0), p.Terms, want, purpose)
	}
	return selection, err
}

// SelectToSwap is Select for a token that needs new outputs, however well the proofs at hand match.
func (p Bounded) SelectToSwap(want amount.Amount, purpose Purpose, now int64) (Selection, error) {
	return swapFor(p.basket(now), p.Terms, want, purpose)
}

// SelectForMelt picks proofs for the amount of quote, its fee reserve and their own input fee.
// Without change (NUT-08) the mint keeps whatever is paid over, so only an exact sum will do.
func SelectForMelt(piles []Pile, terms Terms, quote mint.Quote, change bool, now int64) (Selection, error) {
	return Planner{Terms: terms, Piles: piles}.unbounded().SelectForMelt(quote, change, now)
}

// SelectForMelt is the function of that name, over the planner's piles and within its bounds.
func (p Bounded) SelectForMelt(quote mint.Quote, change bool, now int64) (Selection, error) {
	want, err := amount.Sum(quote.Amount, quote.FeeReserve)
	if err != nil {
		return Selection{}, err
	}
	// Change needs a keyset to be signed with.
	change = change && p.Terms.Active != ""
	purpose := meltWithNoChange
	if change {
		purpose = melt
	}
	s, err := p.Select(want, purpose, now)
	if err != nil {
		return Selection{}, err
	}
	if s.MaxFee = s.Fee + s.Amount - quote.Amount; change {
		s.MaxFee = s.Fee + s.NextFee + quote.FeeReserve
	}
	return s, nil
}

func selectFrom(all basket, terms Terms, want amount.Amount, purpose Purpose) (Selection, error) {
	var direct *basket
	if purpose == Send {
		direct = all.exact(want, func(*basket) bool { return true })
	} else {
		direct = all.exactWithFee(want)
	}
	if direct != nil {
		return direct.asIs(), nil
	}
	if purpose == melt || purpose == meltWithNoChange {
		// A payment can stay pending for hours, so it should not tie up much more than it needs.
		direct, _ = all.cover(want)
		if direct != nil && purpose == melt && direct.sum-direct.fee()-want <= want {
			return direct.asIs(), nil
		}
	}
	selection, err := swapFor(all, terms, want, purpose)
	// Too little to pay for a swap as well. Without change, that excuses paying over by no more than such a fee.
	if err != nil && direct != nil && (purpose == melt || fault.CodeOf(err) == fault.InsufficientFunds) {
		return direct.asIs(), nil
	}
	return selection, err
}

func (b *basket) asIs() Selection {
	return Selection{Take: b.picks(), Hand: []amount.Amount{}, Amount: b.sum, NextFee: b.fee()}
}

func swapFor(all basket, terms Terms, want amount.Amount, purpose Purpose) (Selection, error) {
	if found, full := all.cover(want); found == nil && !full {
		return Selection{}, all.shortOf(want, terms.Unit)
	}
	active, err := terms.active()
	if err != nil {
		return Selection{}, err
	}
	handPPK := active.FeePPK
	if purpose == Send {
		handPPK = 0
	}
	var hand []amount.Amount
	if handPPK == 0 {
		hand, err = split(want, terms.Keys)
	} else {
		hand, err = splitWithFee(want, handPPK, terms.Keys)
	}
	if err != nil {
		return Selection{}, err
	}
	gross, _ := amount.Sum(hand...)
	found, full := all.cover(gross)
	if full {
		return Selection{}, tooManyProofs(all.limit)
	}
	if found == nil {
		return Selection{}, all.shortOf(gross, terms.Unit)
	}
	found.sweep()
	nextFee := keyset.Fee(uint64(len(hand)) * active.FeePPK)
	return Selection{Take: found.picks(), Hand: hand, Amount: gross, Fee: found.fee(), NextFee: nextFee}, nil
}

func (b basket) shortOf(want amount.Amount, unit string) error {
	var held amount.Amount
	for _, s := range b.stocks {
		value, err := s.Amount.Times(s.Count)
		if err == nil {
			held, err = amount.Sum(held, value)
		}
		if err != nil {
			return err
		}
	}
	needed := want.String() + " " + unit
	if held >= want {
		needed += " and the mint's input fee"
	}
	return fault.New(fault.InsufficientFunds, "This needs "+needed+", but only "+held.String()+" "+unit+" can be spent. Choose a smaller amount or add funds.")
}
