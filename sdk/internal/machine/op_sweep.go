package machine

import (
	"cmp"
	"slices"

	"nutveil/sdk/amount"
	"nutveil/sdk/ecash"
	"nutveil/sdk/internal/lock"
	"nutveil/sdk/mint"
	"nutveil/sdk/token"
	"nutveil/sdk/wallet"
)

// Sweep receives what is unspent of another wallet's proofs, and gives what it has Imported. Unlike a
// token's, some of them may be spent, and a keyset that the mint refuses holds up no other.
type Sweep struct {
	Proofs []ecash.Proof `json:"proofs"`
	Memo   string        `json:"memo,omitempty"`
	// Keys open locked proofs.
	Keys []string `json:"keys,omitempty"`
	// Lots are what is still to be received, once the mint has been asked.
	Lots     [][]ecash.Proof `json:"lots,omitempty"`
	Imported *Imported       `json:"imported,omitempty"`
}

func (j *Sweep) run(s *step) (Result, error) {
	if j.Imported == nil {
		if err := j.sort(s); err != nil {
			return Result{}, err
		}
	}
	for ; len(j.Lots) > 0; j.Lots = j.Lots[1:] {
		lot := token.Token{Mint: s.Mint, Unit: s.Unit, Memo: j.Memo, Proofs: j.Lots[0]}
		received, err := s.run("receive", Job{Receive: &Receive{Token: lot, Means: lock.Means{Keys: j.Keys}}})
		if err == nil {
			j.Imported.Available += received.Operation.Amount
			continue
		}
		if isTransient(err) || isBlocked(err) {
			j.Imported.Error, j.Imported.Left = failureOf(err), j.Imported.Left+worth(slices.Concat(j.Lots...))
			j.Imported.Halted = true
			break
		}
		j.Imported.Error, j.Imported.Left = cmp.Or(j.Imported.Error, failureOf(err)), j.Imported.Left+worth(lot.Proofs)
	}
	return Result{Imported: j.Imported}, nil
}

func (j *Sweep) sort(s *step) error {
	if _, err := ecash.Total(j.Proofs); err != nil {
		return err
	}
	// The wallet has them already if both have one mnemonic, or an earlier import is still at work.
	coins := coinsOf(j.Proofs)
	known := s.known(coins)
	coins = slices.DeleteFunc(coins, func(coin wallet.Coin) bool { return known[coin.Ref] })
	if _, err := s.states(proofsOf(coins)); err != nil {
		return err
	}
	by := s.byState(coins)
	j.Proofs, j.Imported = nil, &Imported{Spent: worth(proofsOf(by[mint.Spent])), Left: worth(proofsOf(by[mint.InUse]))}
	if len(by[mint.InUse]) > 0 {
		j.Imported.Error = failureOf(errPayingElsewhere)
	}
	for _, coin := range by[mint.Unspent] {
		i := slices.IndexFunc(j.Lots, func(lot []ecash.Proof) bool { return lot[0].ID == coin.ID })
		if i < 0 {
			i, j.Lots = len(j.Lots), append(j.Lots, nil)
		}
		j.Lots[i] = append(j.Lots[i], coin.Proof)
	}
	return nil
}

// worth adds up proofs whose sum has been checked.
func worth(proofs []ecash.Proof) amount.Amount {
	total, _ := ecash.Total(proofs)
	return total
}
