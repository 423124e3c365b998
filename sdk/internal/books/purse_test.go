package books

import (
	"encoding/json"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"nutveil/sdk/ecash"
	"nutveil/sdk/wallet"
)

// transact runs work as the host does: again after each request for records, and then commits.
func transact(store Records, work func(*Books)) {
	lent := Records{}
	for done := false; !done; {
		func() {
			defer func() {
				thrown := recover()
				missing, isMissing := thrown.(Missing)
				if thrown != nil && !isMissing {
					panic(thrown)
				}
				for _, key := range missing {
					if lent[key] = store[key]; lent[key] == nil {
						lent[key] = []byte("null")
					}
				}
			}()
			b := Open(Place{"mint/", "wallet/"}, lent)
			work(b)
			b.Keep()
			maps.Copy(store, b.Changes())
			maps.DeleteFunc(store, func(_ string, value json.RawMessage) bool { return string(value) == "null" })
			done = true
		}()
	}
}

func TestBundlesHoldExactlyWhatWasAddedAndNotRemoved(t *testing.T) {
	random, store, held := rand.New(rand.NewPCG(3, 4)), Records{}, map[string]bool{}
	all := make([]wallet.Coin, 400)
	for i := range all {
		all[i] = wallet.Coin{Proof: ecash.Proof{Amount: 1, ID: "00", Secret: strconv.Itoa(i)}, Ref: strconv.Itoa(i)}
	}
	mostBundles := 0
	for range 40 {
		from := random.IntN(len(all))
		coins, adds := all[from:min(from+1+random.IntN(200), len(all))], random.IntN(3) > 0
		transact(store, func(b *Books) {
			if adds {
				b.Add(coins)
			} else {
				b.Remove(coins)
			}
		})
		for _, coin := range coins {
			if held[coin.Ref] = true; !adds {
				delete(held, coin.Ref)
			}
		}

		var refs []string
		var inPurse, bundles int
		transact(maps.Clone(store), func(b *Books) {
			refs, inPurse, bundles = nil, len(b.Purse().Piles["1/00"]), len(b.Purse().Bundles["1/00"])
			for _, coin := range b.Peek(b.Piles()) {
				refs = append(refs, coin.Ref)
			}
		})
		if slices.Sort(refs); !slices.Equal(refs, slices.Sorted(maps.Keys(held))) {
			t.Fatalf("the purse has %d proofs, and should have %d", len(refs), len(held))
		}
		if inPurse >= 2*BundleSize || len(store) > 1+bundles+len(held) {
			t.Fatalf("%d refs in the purse, and %d records for %d proofs in %d bundles", inPurse, len(store), len(held), bundles)
		}
		mostBundles = max(mostBundles, bundles)
	}
	if mostBundles < 3 {
		t.Errorf("there were never more than %d bundles", mostBundles)
	}
}
