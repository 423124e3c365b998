package wallet

import (
	"encoding/hex"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"nutveil/sdk/amount"
	"nutveil/sdk/bdhke"
	"nutveil/sdk/fault"
	"nutveil/sdk/keyset"
	"nutveil/sdk/mint"
)

const (
	activeID = "00000000000000aa"
	oldID    = "00000000000000bb"
)

// powersOfTwo stands in for keys where only the denominations matter.
var powersOfTwo = func() keyset.Keys {
	point := bdhke.HashToCurve(nil)
	keys := keyset.Keys{}
	for i := range 64 {
		keys[1<<i] = hex.EncodeToString(point[:])
	}
	return keys
}()

func termsAt(activePPK, oldPPK uint64) Terms {
	return Terms{"sat", keyset.List{
		{ID: activeID, Unit: "sat", Active: true, FeePPK: activePPK},
		{ID: oldID, Unit: "sat", FeePPK: oldPPK},
	}, activeID, powersOfTwo}
}

func holding(id string, amounts ...amount.Amount) (piles []Pile) {
	for _, a := range amounts {
		if i := slices.IndexFunc(piles, func(p Pile) bool { return p.Amount == a }); i >= 0 {
			piles[i].Count++
		} else {
			piles = append(piles, Pile{id, a, 1})
		}
	}
	return piles
}

func TestSelect(t *testing.T) {
	mixed := func(old, active []amount.Amount) []Pile {
		return append(holding(oldID, old...), holding(activeID, active...)...)
	}
	type amounts = []amount.Amount
	for name, c := range map[string]struct {
		piles   []Pile
		ppk     uint64
		want    amount.Amount
		purpose Purpose
		take    []Pile
		hand    amounts
		fee     amount.Amount
	}{
		"exact":                      {holding(activeID, 1, 4, 16, 64), 100, 21, Send, holding(activeID, 16, 4, 1), nil, 0},
		"exact, old keyset first":    {mixed(amounts{4, 4}, amounts{8}), 0, 8, Send, holding(oldID, 4, 4), nil, 0},
		"exact beats an old keyset":  {mixed(amounts{64}, amounts{8}), 0, 8, Send, holding(activeID, 8), nil, 0},
		"exact with its fee":         {holding(activeID, 1, 8, 32), 100, 8, SendWithFee, holding(activeID, 8, 1), nil, 0},
		"smallest proof that covers": {holding(activeID, 8, 32, 256), 100, 9, Send, holding(activeID, 32), amounts{8, 1}, 1},
		"swap, old keyset first":     {mixed(amounts{512}, amounts{16}), 0, 9, Send, holding(oldID, 512), amounts{8, 1}, 0},
		"M15":                        {holding(activeID, 32, 8), 100, 8, SendWithFee, holding(activeID, 32), amounts{8, 1}, 1},
		"parts halved to the fee":    {holding(activeID, 64), 1000, 6, SendWithFee, holding(activeID, 64), amounts{4, 4}, 1},
		"surplus swept for free": {
			[]Pile{{activeID, 1024, 1}, {activeID, 2, 30}}, 100, 101, Send,
			[]Pile{{activeID, 1024, 1}, {activeID, 2, 9}}, amounts{64, 32, 4, 1}, 1,
		},
		"M16": {holding(activeID, 1<<63, 1<<63), 0, 1<<63 - 1<<61, Send, holding(activeID, 1<<63), amounts{1 << 62, 1 << 61}, 0},
	} {
		got, err := Select(c.piles, termsAt(c.ppk, c.ppk), c.want, c.purpose, 0)
		if err != nil || !slices.Equal(got.Take, c.take) || !slices.Equal(got.Hand, c.hand) || got.Fee != c.fee {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestSelectRefuses(t *testing.T) {
	for name, c := range map[string]struct {
		piles []Pile
		want  amount.Amount
		code  fault.Code
		says  string
	}{
		"zero":             {holding(activeID, 8), 0, fault.InvalidAmount, "at least 1"},
		"too little":       {holding(activeID, 8), 9, fault.InsufficientFunds, "only 8 sat"},
		"short of the fee": {append(holding(activeID, 8), Pile{activeID, 2, 20}), 47, fault.InsufficientFunds, "input fee"},
		"unlisted keyset":  {holding("00000000000000cc", 8), 8, fault.InsufficientFunds, "only 0 sat"},
		"too many proofs":  {[]Pile{{activeID, 1, 5000}}, MaxProofs + 1, fault.LimitExceeded, "1000 proofs"},
		"beyond 2^64":      {holding(activeID, 1<<63, 1<<63), math.MaxUint64, fault.InvalidAmount, "2^64"},
	} {
		_, err := Select(c.piles, termsAt(100, 100), c.want, Send, 0)
		if fault.CodeOf(err) != c.code || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestExpiredKeysetsAreTheLastResort(t *testing.T) {
	terms := termsAt(0, 0)
	terms.Keysets[1].FinalExpiry = 100
	piles := append(holding(oldID, 8), holding(activeID, 8)...)
	for _, c := range []struct {
		now   int64
		want  amount.Amount
		first string
	}{{99, 8, oldID}, {100, 8, activeID}, {100, 16, oldID}} {
		if got, err := Select(piles, terms, c.want, Send, c.now); err != nil || got.Take[0].ID != c.first {
			t.Errorf("%+v: got %+v, %v", c, got, err)
		}
	}
}

func TestSelectForMelt(t *testing.T) {
	quote := mint.Quote{Amount: 10, FeeReserve: 2}
	for name, c := range map[string]struct {
		piles  []Pile
		change bool
		handed amount.Amount
		swap   bool
		maxFee amount.Amount
	}{
		"M14":                        {[]Pile{{activeID, 1, 20}}, true, 16, false, 6},
		"a little over":              {holding(activeID, 16), true, 16, false, 3},
		"far over":                   {holding(activeID, 1024), true, 13, true, 4},
		"over, with no change":       {holding(activeID, 16), false, 13, true, 4},
		"too little to swap as well": {[]Pile{{activeID, 2, 7}}, false, 14, false, 4},
	} {
		got, err := SelectForMelt(c.piles, termsAt(250, 0), quote, c.change, 0)
		if err != nil || got.Amount != c.handed || len(got.Hand) > 0 != c.swap || got.MaxFee != c.maxFee {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

// Every subset of a small wallet is tried, to tell what Select should have been able to do.
func TestSelectAgainstEverySubset(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	rates := []uint64{0, 100, 250, 1000, 2500}
	for range 3000 {
		terms := termsAt(rates[random.IntN(len(rates))], rates[random.IntN(len(rates))])
		ppk := map[string]uint64{activeID: terms.Keysets[0].FeePPK, oldID: terms.Keysets[1].FeePPK}
		var proofs []Pile
		var byKeyset [2][]amount.Amount
		for range 1 + random.IntN(8) {
			which, a := random.IntN(2), amount.Amount(1)<<random.IntN(7)
			byKeyset[which] = append(byKeyset[which], a)
			proofs = append(proofs, Pile{terms.Keysets[which].ID, a, 1})
		}
		piles := append(holding(activeID, byKeyset[0]...), holding(oldID, byKeyset[1]...)...)
		want, purpose := amount.Amount(1+random.IntN(80)), []Purpose{Send, SendWithFee}[random.IntN(2)]

		canMatch, canCover := false, false
		for subset := range 1 << len(proofs) {
			var sum amount.Amount
			var fees uint64
			for i, p := range proofs {
				if subset>>i&1 == 1 {
					sum, fees = sum+p.Amount, fees+ppk[p.ID]
				}
			}
			canMatch = canMatch || sum == want
			canCover = canCover || sum >= want+amount.Amount((fees+999)/1000)
		}

		got, err := Select(piles, terms, want, purpose, 0)
		fail := func(why string) {
			t.Fatalf("%s: %s %d from %v at %v gave %+v, %v", why, purpose, want, piles, ppk, got, err)
		}
		if err != nil {
			if fault.CodeOf(err) != fault.InsufficientFunds || purpose == Send && (canMatch || canCover) {
				fail("refused")
			}
			continue
		}
		var taken amount.Amount
		var fees uint64
		for _, pick := range got.Take {
			if !slices.ContainsFunc(piles, func(p Pile) bool { return p.ID == pick.ID && p.Amount == pick.Amount && p.Count >= pick.Count }) {
				fail("took what is not held")
			}
			taken, fees = taken+pick.Amount*amount.Amount(pick.Count), fees+ppk[pick.ID]*uint64(pick.Count)
		}
		inputFee := amount.Amount((fees + 999) / 1000)
		handed, _ := amount.Sum(got.Hand...)
		switch {
		case len(got.Hand) == 0 && (taken != got.Amount || got.Fee != 0 || got.NextFee != inputFee):
			fail("not exact")
		case len(got.Hand) > 0 && (handed != got.Amount || got.Fee != inputFee || taken < handed+inputFee):
			fail("not covered")
		case purpose == Send && (got.Amount != want || canMatch && len(got.Hand) > 0):
			fail("wrong amount, or a needless swap")
		case purpose == SendWithFee && got.Amount != want+got.NextFee:
			fail("the receiver is not left with the amount")
		}
	}
}
