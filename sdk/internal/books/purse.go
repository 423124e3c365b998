package books

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"nutveil/sdk/amount"
	"nutveil/sdk/wallet"
)

// Purse is the index of a wallet. The balance and selection need this record alone.
type Purse struct {
	// Piles lists the refs of the available proofs, oldest first, by "amount/keyset id".
	Piles map[string][]string `json:"piles"`
	// Bundles names, for a large pile, records of BundleSize further refs each. They keep the purse small.
	Bundles map[string][]string `json:"bundles,omitempty"`
	// Open is the value that each unfinished operation has reserved or accepted offline, by its id.
	Open map[string]amount.Amount `json:"open"`
	// Looks tells when the wallet will next see to each of those of its own accord.
	Looks map[string]Look `json:"looks,omitempty"`
	// Upkeep is when it will next see to its keysets.
	Upkeep int64 `json:"upkeep,omitempty"`
	// Stamp is the time in the newest entry's id.
	Stamp int64 `json:"stamp,omitempty"`
	// Behind: another wallet with this seed has spent from here, and its change has not been searched for.
	Behind bool `json:"behind,omitempty"`
	// RenewAfter holds off, by keyset id, a renewal that the mint has refused.
	RenewAfter map[string]int64 `json:"renewAfter,omitempty"`
}

// BundleSize is the number of refs in a bundle. js/src/wallet/ledger.ts counts with it.
const BundleSize = 64

func (b *Books) purseKey() string            { return b.place.Wallet + "purse" }
func (b *Books) proofKey(ref string) string  { return b.place.Wallet + "proof/" + ref }
func (b *Books) bundleKey(ref string) string { return b.place.Wallet + "bundle/" + ref }

func (b *Books) holdsProofs(key string) bool {
	return strings.HasPrefix(key, b.proofKey("")) || strings.HasPrefix(key, b.bundleKey(""))
}

// Purse is for reading.
func (b *Books) Purse() *Purse { return loadOrZero[Purse](b, b.purseKey()) }

// ChangePurse is for writing.
func (b *Books) ChangePurse() *Purse {
	p := b.Purse()
	p.Piles, p.Bundles, p.Open = orEmpty(p.Piles), orEmpty(p.Bundles), orEmpty(p.Open)
	p.Looks, p.RenewAfter = orEmpty(p.Looks), orEmpty(p.RenewAfter)
	b.put(b.purseKey(), p)
	return p
}

func orEmpty[M ~map[string]V, V any](m M) M {
	if m == nil {
		return M{}
	}
	return m
}

// OpenIDs lists the unfinished operations, oldest first.
func (b *Books) OpenIDs() []string { return slices.Sorted(maps.Keys(b.Purse().Open)) }

func pileName(value amount.Amount, keysetID string) string { return value.String() + "/" + keysetID }

// Piles counts the available proofs, smallest first.
func (b *Books) Piles() []wallet.Pile {
	p := b.Purse()
	piles := make([]wallet.Pile, 0, len(p.Piles))
	for name, refs := range p.Piles {
		value, id, _ := strings.Cut(name, "/")
		pile := wallet.Pile{ID: id, Count: len(refs) + BundleSize*len(p.Bundles[name])}
		if pile.Amount.UnmarshalText([]byte(value)) != nil {
			panic(Damaged{})
		}
		piles = append(piles, pile)
	}
	slices.SortFunc(piles, func(x, y wallet.Pile) int { return cmp.Or(cmp.Compare(x.Amount, y.Amount), cmp.Compare(x.ID, y.ID)) })
	return piles
}

// Peek returns the proofs that picks stand for.
func (b *Books) Peek(picks []wallet.Pile) []wallet.Coin {
	var named []wallet.Coin
	for _, pick := range picks {
		name := pileName(pick.Amount, pick.ID)
		if short := pick.Count - len(b.Purse().Piles[name]); short > 0 {
			b.unbundle(name, (short+BundleSize-1)/BundleSize)
		}
		for _, ref := range b.Purse().Piles[name][:pick.Count] {
			named = append(named, wallet.Coin{Ref: ref})
		}
	}
	return b.Stored(named)
}

// Stored returns available proofs whole, given their refs.
func (b *Books) Stored(named []wallet.Coin) []wallet.Coin {
	keys := b.proofKeys(named)
	b.Require(keys...)
	coins := make([]wallet.Coin, len(keys))
	for i, key := range keys {
		coin := load[wallet.Coin](b, key)
		if coin == nil {
			panic(Damaged{})
		}
		coins[i] = *coin
	}
	return coins
}

// Expect asks in one round for what Has and Add will read about coins, of which only the refs count.
func (b *Books) Expect(coins []wallet.Coin) {
	if len(b.Purse().Bundles) > 0 {
		b.Require(b.proofKeys(coins)...)
	}
}

func (b *Books) proofKeys(coins []wallet.Coin) []string {
	keys := make([]string, len(coins))
	for i, coin := range coins {
		keys[i] = b.proofKey(coin.Ref)
	}
	return keys
}

// Has reports whether a proof with the secret of coin is available, whatever amount coin claims.
func (b *Books) Has(coin wallet.Coin) bool { return b.pileOf(coin.Ref) != "" }

func (b *Books) pileOf(ref string) string {
	p := b.Purse()
	for name, refs := range p.Piles {
		if slices.Contains(refs, ref) {
			return name
		}
	}
	if len(p.Bundles) > 0 {
		if coin := load[wallet.Coin](b, b.proofKey(ref)); coin != nil {
			return pileName(coin.Amount, coin.ID)
		}
	}
	return ""
}

// Add makes coins available, unless they are.
func (b *Books) Add(coins []wallet.Coin) {
	b.Expect(coins)
	for _, coin := range coins {
		if !b.Has(coin) {
			name, p := pileName(coin.Amount, coin.ID), b.ChangePurse()
			p.Piles[name] = append(p.Piles[name], coin.Ref)
			b.put(b.proofKey(coin.Ref), &coin)
		}
	}
}

// Remove takes those of coins that are available out of the purse.
func (b *Books) Remove(coins []wallet.Coin) {
	b.Expect(coins)
	for _, coin := range coins {
		name := b.pileOf(coin.Ref)
		if name == "" {
			continue
		}
		p := b.ChangePurse()
		if !slices.Contains(p.Piles[name], coin.Ref) {
			b.unbundle(name, len(p.Bundles[name]))
		}
		p.Piles[name] = slices.DeleteFunc(p.Piles[name], func(ref string) bool { return ref == coin.Ref })
		if len(p.Piles[name])+len(p.Bundles[name]) == 0 {
			delete(p.Piles, name)
		}
		b.put(b.proofKey(coin.Ref), nil)
	}
}

func (b *Books) unbundle(name string, count int) {
	p := b.ChangePurse()
	var keys []string
	for _, first := range p.Bundles[name][:count] {
		keys = append(keys, b.bundleKey(first))
	}
	b.Require(keys...)
	for _, key := range keys {
		refs := load[[]string](b, key)
		if refs == nil {
			panic(Damaged{})
		}
		p.Piles[name] = append(p.Piles[name], *refs...)
		b.put(key, nil)
	}
	if p.Bundles[name] = p.Bundles[name][count:]; len(p.Bundles[name]) == 0 {
		delete(p.Bundles, name)
	}
}

// bundle moves the newest refs of each large pile out of the purse.
func (b *Books) bundle() {
	p := b.Purse()
	for name, refs := range p.Piles {
		for len(refs) >= 2*BundleSize {
			newest := slices.Clone(refs[len(refs)-BundleSize:])
			refs = refs[:len(refs)-BundleSize]
			p.Piles[name], p.Bundles[name] = refs, append(p.Bundles[name], newest[0])
			b.put(b.bundleKey(newest[0]), &newest)
		}
	}
}
