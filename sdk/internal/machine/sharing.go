package machine

import (
	"cmp"
	"math/bits"
	"slices"

	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
)

// sharing divides an amount among mints. Only a quote tells a mint's fee reserve, so a round in which
// one falls short lowers its Spendable for the next.
type sharing struct {
	Amount amount.Amount `json:"amount"`
	Purses []Standing    `json:"purses"`
	// Least is the fewest legs that make sense.
	Least int   `json:"least"`
	Round int   `json:"round"`
	Legs  []Leg `json:"legs,omitempty"`
	// Target is the payment that the legs are transfers for. TargetNames: a top-up there identifies the user.
	Target      *Leg  `json:"target,omitempty"`
	TargetNames bool  `json:"targetNames,omitempty"`
	ExpiresAt   int64 `json:"expiresAt,omitempty"`
}

const maxRounds = 5

func newSharing(value amount.Amount, purses []Standing, least int) *sharing {
	return &sharing{Amount: value, Purses: purses, Least: least}
}

// divide takes as few mints as leave room for reserves, each in proportion to what it has, or none if all have too little.
func (sh *sharing) divide() (legs []Leg) {
	sh.Purses = slices.DeleteFunc(sh.Purses, func(purse Standing) bool { return purse.Spendable == 0 })
	slices.SortStableFunc(sh.Purses, func(a, b Standing) int { return cmp.Compare(b.Spendable, a.Spendable) })
	var total amount.Amount
	count := 0
	for ; count < len(sh.Purses) && (count < sh.Least || total < sh.Amount+sh.Amount/32); count++ {
		total += sh.Purses[count].Spendable
	}
	if total < sh.Amount {
		return nil
	}
	left := sh.Amount
	for _, purse := range sh.Purses[:count] {
		high, low := bits.Mul64(uint64(left), uint64(purse.Spendable))
		share, _ := bits.Div64(high, low, uint64(total))
		if left, total = left-amount.Amount(share), total-purse.Spendable; share > 0 {
			legs = append(legs, Leg{From: purse.Mint, Amount: amount.Amount(share)})
		}
	}
	if len(legs) < sh.Least {
		return nil
	}
	return legs
}

func (sh *sharing) purse(url string) *Standing {
	return &sh.Purses[slices.IndexFunc(sh.Purses, func(purse Standing) bool { return purse.Mint == url })]
}

// share returns legs that each have a quote and the funds for it, or nil.
func (j *PreviewPay) share(s *step, price func(leg Leg, isFirst bool) Job) ([]Leg, error) {
	for sh := j.Sharing; sh.Round < maxRounds; sh.Round, sh.Legs = sh.Round+1, nil {
		if sh.Legs == nil {
			if sh.Legs = sh.divide(); sh.Legs == nil {
				break
			}
		}
		if sh.Target != nil {
			if err := sh.makeInvoices(s); err != nil {
				return nil, err
			}
		}
		errands := make([]errand, len(sh.Legs))
		for i, leg := range sh.Legs {
			errands[i] = errand{leg.From, price(leg, i == 0)}
		}
		ends := s.across("share", errands, 0)
		if stop := stopped(ends); stop != nil {
			return nil, stop
		}
		if j.takePrices(ends) {
			return sh.Legs, nil
		}
	}
	return nil, nil
}

func (sh *sharing) makeInvoices(s *step) error {
	for i := range sh.Legs {
		if leg := &sh.Legs[i]; leg.ID == "" {
			leg.To = sh.Target.From
			made, err := s.at("top up", leg.To, leg.topUp())
			if err != nil {
				return err
			}
			leg.noteTopUp(made)
		}
	}
	return nil
}

func (j *PreviewPay) takePrices(ends []Ended) (allCanPay bool) {
	sh := j.Sharing
	allCanPay = true
	for i, end := range ends {
		leg := &sh.Legs[i]
		switch purse := sh.purse(leg.From); {
		case end.Failure != nil:
			if purse.Spendable, allCanPay = 0, false; !hasCode(end.Failure, fault.Unsupported) {
				j.noteFailure(leg.From, end.Failure)
			}
		case end.Result.Preview == nil:
			reserve := end.Result.Quote.FeeReserve
			purse.Spendable, allCanPay = min(purse.Spendable-min(purse.Spendable, reserve), leg.Amount-1), false
		default:
			leg.QuoteID, leg.MaxFee, leg.Identified = end.Result.Quote.ID, end.Result.Preview.Fee+leg.spread(*end.Result), purse.names("melt") || sh.TargetNames
			if expiry := expiryOf(*end.Result); expiry > 0 {
				sh.ExpiresAt = min(cmp.Or(sh.ExpiresAt, expiry), expiry)
			}
		}
	}
	return allCanPay
}
