package bridge

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"nutveil/sdk/wallet"
	"nutveil/tests/testkit"
)

// FuzzCall requires a value or a named error for any arguments.
func FuzzCall(f *testing.F) {
	for _, r := range requests() {
		f.Add(r.name, r.honest())
	}
	f.Fuzz(func(t *testing.T, name, arguments string) { _, _ = call(t, name, arguments) })
}

// FuzzReplies gives any reply to each call that reads one. Besides a value or a named error, it
// requires that whatever comes out with a DLEQ proof is ecash that the mint really signed.
func FuzzReplies(f *testing.F) {
	readers := slices.DeleteFunc(slices.Clone(requests()), func(r request) bool { return r.reply == nil })
	for i, r := range readers {
		f.Add(uint8(i), testkit.JSON(r.reply))
	}
	f.Fuzz(func(t *testing.T, which uint8, reply string) {
		r := readers[int(which)%len(readers)]
		value, err := call(t, r.name, r.with(reply))
		var gained struct{ Keep, Hand, Coins []wallet.Coin }
		if err != nil || !strings.HasPrefix(string(value), "{") || json.Unmarshal(value, &gained) != nil {
			return
		}
		coins := slices.Concat(gained.Keep, gained.Hand, gained.Coins)
		if _, err := call(t, "verify", testkit.JSON(object{"proofs": coins, "keysById": object{testkit.ID: testkit.Keys}})); err != nil {
			t.Fatalf("%s keeps ecash that fails: %v", r.name, err)
		}
		for i, coin := range coins {
			if slices.ContainsFunc(coins[:i], func(other wallet.Coin) bool { return other.Secret == coin.Secret }) {
				t.Fatalf("%s keeps one proof twice", r.name)
			}
		}
	})
}
