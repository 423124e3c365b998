package machine

import (
	"cmp"
	"slices"

	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/keyset"
	"nutveil/sdk/wallet"
)

// demand is what a send or a payment wants from the purse.
type demand struct {
	choose func(wallet.Bounded) (wallet.Selection, error)
	// shuns, if set, tells which ecash must be swapped rather than handed over as it is.
	shuns func(wallet.Pile) bool
}

// forecast is a selection that may take merges first: swaps of many proofs for few.
type forecast struct {
	wallet.Selection
	firstMerge []wallet.Pile
	mergeFees  amount.Amount
}

// feeFor is the most that it costs on top of what the payee gets.
func (f forecast) feeFor(kind books.Kind) amount.Amount {
	if kind == books.Melt {
		return f.mergeFees + f.MaxFee
	}
	return f.mergeFees + f.Fee + f.NextFee
}

// maxMerges keeps an operation within maxCopies.
const maxMerges = 80

// foresee plays the merges on piles alone, so that none is paid for unless the demand is then met.
func foresee(p wallet.Bounded, d demand) (f forecast, err error) {
	for merges := 0; ; merges++ {
		f.Selection, err = d.choose(p)
		var picks []wallet.Pile
		if hasCode(err, fault.LimitExceeded) {
			picks = dust(p)
		} else if err == nil && len(f.Hand) == 0 && d.shuns != nil {
			picks = slices.DeleteFunc(slices.Clone(f.Take), func(pile wallet.Pile) bool { return !d.shuns(pile) })
		}
		parts := mergeOf(p, picks)
		if parts == nil || merges == maxMerges || err != nil && len(parts) >= countOf(picks) {
			return f, err
		}
		if merges == 0 {
			f.firstMerge = picks
		}
		f.mergeFees += feeOf(p.Terms, picks)
		p.Piles = without(p.Piles, picks)
		for _, part := range parts {
			p.Piles = adjusted(p.Piles, p.Terms.Active, part, 1)
		}
	}
}

// dust picks as many of the smallest proofs as one request takes, but none that is worth less than its fee.
func dust(p wallet.Bounded) []wallet.Pile {
	piles := slices.DeleteFunc(slices.Clone(p.Piles), func(pile wallet.Pile) bool {
		k, _ := p.Terms.Keysets.Find(pile.ID)
		return pile.Count == 0 || uint64(pile.Amount) <= k.FeePPK/1000
	})
	slices.SortStableFunc(piles, func(a, b wallet.Pile) int { return cmp.Compare(a.Amount, b.Amount) })
	return firstOf(piles, p.MaxInputs)
}

func firstOf(piles []wallet.Pile, count int) (picks []wallet.Pile) {
	for _, pile := range piles {
		if pile.Count = min(pile.Count, count); pile.Count > 0 {
			picks, count = append(picks, pile), count-pile.Count
		}
	}
	return picks
}

// mergeOf returns the fewest denominations that picks can be swapped for, or nil if there are none.
func mergeOf(p wallet.Bounded, picks []wallet.Pile) []amount.Amount {
	value, err := valueOf(picks)
	fee := feeOf(p.Terms, picks)
	if err != nil || value <= fee {
		return nil
	}
	parts, _ := p.Fewest(value - fee)
	return parts
}

func without(piles, picks []wallet.Pile) []wallet.Pile {
	piles = slices.Clone(piles)
	for _, pick := range picks {
		piles = adjusted(piles, pick.ID, pick.Amount, -pick.Count)
	}
	return piles
}

func adjusted(piles []wallet.Pile, id string, value amount.Amount, by int) []wallet.Pile {
	i := slices.IndexFunc(piles, func(pile wallet.Pile) bool { return pile.ID == id && pile.Amount == value })
	if i < 0 {
		return append(piles, wallet.Pile{ID: id, Amount: value, Count: by})
	}
	piles[i].Count += by
	return piles
}

func countOf(piles []wallet.Pile) (count int) {
	for _, pile := range piles {
		count += pile.Count
	}
	return count
}

func valueOf(piles []wallet.Pile) (total amount.Amount, err error) {
	for _, pile := range piles {
		value, err := pile.Amount.Times(pile.Count)
		if err != nil {
			return 0, err
		}
		if total, err = amount.Sum(total, value); err != nil {
			return 0, err
		}
	}
	return total, nil
}

func feeOf(terms wallet.Terms, piles []wallet.Pile) amount.Amount {
	var ppk uint64
	for _, pile := range piles {
		k, _ := terms.Keysets.Find(pile.ID)
		ppk += k.FeePPK * uint64(pile.Count)
	}
	return keyset.Fee(ppk)
}
