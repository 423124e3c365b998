package wallet

import (
	"cmp"
	"slices"

	"nutveil/sdk/amount"
	"nutveil/sdk/keyset"
)

// stock is a pile with its keyset's terms and how many of it are picked.
type stock struct {
	Pile
	feePPK uint64
	active bool
	picked int
}

// basket is a selection under way. Its stocks are sorted largest first, inactive before active.
type basket struct {
	stocks []stock
	sum    amount.Amount
	ppk    uint64
	count  int
	limit  int
}

type filter func(*stock) bool

func inactive(s *stock) bool { return !s.active }
func anyStock(*stock) bool   { return true }

// basket leaves out keysets that the mint no longer lists, and those that expire by Unix time cutoff.
func (planner Bounded) basket(cutoff int64) basket {
	b := basket{limit: planner.MaxInputs}
	for _, p := range planner.Piles {
		k, err := planner.Terms.Keysets.Find(p.ID)
		if err == nil && p.Count > 0 && p.Amount > 0 && (k.FinalExpiry == 0 || k.FinalExpiry > cutoff) {
			b.stocks = append(b.stocks, stock{Pile: p, feePPK: k.FeePPK, active: k.Active})
		}
	}
	rank := map[bool]int{false: 0, true: 1}
	slices.SortFunc(b.stocks, func(x, y stock) int {
		return cmp.Or(cmp.Compare(y.Amount, x.Amount), cmp.Compare(rank[x.active], rank[y.active]), cmp.Compare(x.feePPK, y.feePPK), cmp.Compare(x.ID, y.ID))
	})
	return b
}

// empty returns a basket over the same stocks with nothing picked. b must have nothing picked.
func (b basket) empty() *basket { return &basket{stocks: slices.Clone(b.stocks), limit: b.limit} }

// fits reports whether one more of s is there and keeps the sum and count within bounds.
func (b *basket) fits(s *stock) bool {
	return s.picked < s.Count && b.count < b.limit && b.sum+s.Amount >= b.sum
}

func (b *basket) pick(s *stock) {
	s.picked++
	b.count++
	b.sum += s.Amount
	b.ppk += s.feePPK
}

func (b *basket) fee() amount.Amount { return keyset.Fee(b.ppk) }

func (b *basket) picks() []Pile {
	picks := []Pile{}
	for _, s := range b.stocks {
		if s.picked > 0 {
			picks = append(picks, Pile{s.ID, s.Amount, s.picked})
		}
	}
	return picks
}

// strategies: inactive keysets first; and, should that fail, everything by size.
var strategies = [][]filter{{inactive, anyStock}, {anyStock}}

// exact picks proofs that add up to target. Largest first finds them whenever amounts are powers of two.
func (b basket) exact(target amount.Amount, accept func(*basket) bool) *basket {
	for _, strategy := range strategies {
		try := b.empty()
		for _, wanted := range strategy {
			for i := range try.stocks {
				for s := &try.stocks[i]; wanted(s) && try.fits(s) && s.Amount <= target-try.sum; {
					try.pick(s)
				}
			}
		}
		if try.sum == target && accept(try) {
			return try
		}
	}
	return nil
}

// maxFeeCandidates bounds the search for an exact match that also pays its own fee.
const maxFeeCandidates = 64

// exactWithFee picks proofs that add up to net plus their own input fee.
func (b basket) exactWithFee(net amount.Amount) *basket {
	rates, fees := map[uint64]bool{}, []amount.Amount{}
	for _, s := range b.stocks {
		for count := uint64(1); !rates[s.feePPK] && count <= maxFeeCandidates; count++ {
			fees = append(fees, keyset.Fee(count*s.feePPK))
		}
		rates[s.feePPK] = true
	}
	slices.Sort(fees)
	fees = slices.Compact(fees)
	for _, fee := range fees[:min(len(fees), maxFeeCandidates)] {
		if gross, err := amount.Sum(net, fee); err == nil {
			if found := b.exact(gross, func(try *basket) bool { return try.fee() == fee }); found != nil {
				return found
			}
		}
	}
	return nil
}

func covers(sum amount.Amount, ppk uint64, net amount.Amount) bool {
	return sum >= net && sum-net >= keyset.Fee(ppk)
}

// cover picks few proofs that are worth at least net after their input fee. full tells that it
// failed for the limit on inputs and not for want of money.
func (b basket) cover(net amount.Amount) (found *basket, full bool) {
	for _, strategy := range strategies {
		try := b.empty()
		for _, wanted := range strategy {
			for s := try.next(wanted, net); s != nil; s = try.next(wanted, net) {
				if try.pick(s); covers(try.sum, try.ppk, net) {
					return try, false
				}
			}
		}
		full = try.count == b.limit
	}
	return nil, full
}

// next returns the smallest stock that finishes the job, or else the largest that is worth its fee.
func (b *basket) next(wanted filter, net amount.Amount) (best *stock) {
	for i := range b.stocks {
		s := &b.stocks[i]
		if !wanted(s) || !b.fits(s) || s.Amount <= amount.Amount(s.feePPK/1000) {
			continue
		}
		if best == nil || s.Amount < best.Amount && covers(b.sum+s.Amount, b.ppk+s.feePPK, net) {
			best = s
		}
	}
	return best
}

const (
	maxSweep = 20
	// surplus is the count above which a pile is more than exact sends need.
	surplus = 2 * stockTarget
)

// sweep adds proofs of inactive keysets, then surplus small ones, while they cost no further fee.
func (b *basket) sweep() {
	for _, wanted := range []filter{inactive, func(s *stock) bool { return s.Count-s.picked > surplus }} {
		for i := range slices.Backward(b.stocks) {
			s := &b.stocks[i]
			for wanted(s) && b.fits(s) && b.count < maxSweep && keyset.Fee(b.ppk+s.feePPK) == b.fee() {
				// Large proofs stay out: they would be unavailable while the swap is under way.
				if s.Amount > b.sum/4 {
					break
				}
				b.pick(s)
			}
		}
	}
}
