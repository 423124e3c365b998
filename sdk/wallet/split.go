package wallet

import (
	"slices"

	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/keyset"
)

const (
	// stockTarget is how many proofs of each amount the wallet aims to hold, so that sends match exactly.
	stockTarget = 2
	// maxRestock bounds the outputs that one operation adds for that.
	maxRestock = 32
)

// Fewest returns the fewest denominations that add up to total, if the mint signs that many at once.
func (p Bounded) Fewest(total amount.Amount) ([]amount.Amount, error) {
	if _, err := p.Terms.active(); err != nil {
		return nil, err
	}
	parts, err := split(total, p.Terms.Keys)
	if len(parts) > p.MaxOutputs {
		return nil, tooManyProofs(p.MaxOutputs)
	}
	return parts, err
}

// split returns the fewest denominations that add up to total.
func split(total amount.Amount, keys keyset.Keys) ([]amount.Amount, error) {
	var parts []amount.Amount
	for _, d := range slices.Backward(keys.Amounts()) {
		if d == 0 {
			continue
		}
		if total/d > amount.Amount(MaxProofs-len(parts)) {
			return nil, errTooManyProofs
		}
		for ; total >= d; total -= d {
			parts = append(parts, d)
		}
	}
	if total != 0 {
		return nil, fault.New(fault.InvalidAmount, "The mint's denominations cannot make this amount. Choose a rounder one.")
	}
	return parts, nil
}

// splitToKeep is split with small denominations first, as far as the wallet is short of them.
func splitToKeep(total amount.Amount, active keyset.Keyset, keys keyset.Keys, piles []Pile) ([]amount.Amount, error) {
	held := map[amount.Amount]int{}
	for _, p := range piles {
		if p.ID == active.ID {
			held[p.Amount] += p.Count
		}
	}
	return splitToFill(total, active, keys, held, stockTarget)
}

// splitToHide gives the change beside hand the denominations that hand lacks. The mint then sees
// one of each, whatever the amount that is handed over.
func splitToHide(total amount.Amount, active keyset.Keyset, keys keyset.Keys, hand []amount.Amount) ([]amount.Amount, error) {
	handed := map[amount.Amount]int{}
	for _, d := range hand {
		handed[d]++
	}
	return splitToFill(total, active, keys, handed, 1)
}

// splitToFill brings each denomination from its count in held to target, smallest first, and splits the rest.
func splitToFill(total amount.Amount, active keyset.Keyset, keys keyset.Keys, held map[amount.Amount]int, target int) ([]amount.Amount, error) {
	var stock []amount.Amount
	rest := total
	for _, d := range keys.Amounts() {
		// A proof that loses a third of its value to the input fee is not worth stocking.
		if d == 0 || d < keyset.Fee(3*active.FeePPK) {
			continue
		}
		for n := held[d]; n < target && rest >= d && len(stock) < maxRestock; n++ {
			stock, rest = append(stock, d), rest-d
		}
	}
	parts, err := split(rest, keys)
	if err != nil {
		return split(total, keys)
	}
	return append(parts, stock...), nil
}

// splitWithFee returns denominations that leave exactly net after their own input fee, or as
// little more as can be.
func splitWithFee(net amount.Amount, feePPK uint64, keys keyset.Keys) ([]amount.Amount, error) {
	for count := 1; count <= MaxProofs; count++ {
		fee := keyset.Fee(uint64(count) * feePPK)
		gross, err := amount.Sum(net, fee)
		if err != nil {
			return nil, err
		}
		parts, err := split(gross, keys)
		if err != nil {
			return nil, err
		}
		if len(parts) > count {
			continue
		}
		// Fewer parts than were priced would overpay, so halve some.
		for keyset.Fee(uint64(len(parts))*feePPK) < fee {
			i := slices.IndexFunc(parts, func(a amount.Amount) bool { return a%2 == 0 && keys[a/2] != "" })
			if i < 0 {
				break
			}
			parts[i] /= 2
			parts = append(parts, parts[i])
		}
		return parts, nil
	}
	return nil, errTooManyProofs
}
