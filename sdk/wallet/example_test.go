package wallet_test

import (
	"fmt"

	"nutveil/sdk/keyset"
	"nutveil/sdk/wallet"
)

func ExampleSelect() {
	const id = "009a1f293253e41e"
	terms := wallet.Terms{
		Unit:    "sat",
		Keysets: keyset.List{{ID: id, Unit: "sat", Active: true, FeePPK: 100}},
		Active:  id,
		// Selection looks only at the amounts.
		Keys: keyset.Keys{1: "02…", 2: "02…", 4: "02…", 8: "02…", 16: "02…", 32: "02…"},
	}
	held := []wallet.Pile{{ID: id, Amount: 32, Count: 1}, {ID: id, Amount: 8, Count: 1}}

	selection, err := wallet.Select(held, terms, 8, wallet.SendWithFee, 0)
	if err != nil {
		panic(err)
	}
	fmt.Println("swap", selection.Take[0].Amount, "for", selection.Hand, "and change, at a fee of", selection.Fee)
	// Output: swap 32 for [8 1] and change, at a fee of 1
}
