package wallet

import (
	"slices"
	"testing"

	"nutveil/sdk/amount"
	"nutveil/sdk/ecash"
	"nutveil/sdk/mint"
)

func denominations(plan Plan) (amounts []amount.Amount) {
	for _, output := range plan.Outputs {
		amounts = append(amounts, output.Amount)
	}
	return amounts
}

func TestASwapLooksTheSameWhateverIsHandedOverOrHeld(t *testing.T) {
	p := newPlanner()
	for ppk, want := range map[uint64][]amount.Amount{0: {1, 1, 2, 4, 8, 16, 32}, 100: {1, 2, 4, 8, 16, 32}} {
		p.Terms.Keysets = termsAt(ppk, ppk).Keysets
		for sent := amount.Amount(1); sent < 64; sent++ {
			p.Piles = holding(activeID, must(split(sent*37%64, powersOfTwo))...)
			plan := must(p.Swap([]ecash.Proof{{Amount: 64, ID: activeID}}, must(split(sent, powersOfTwo))))
			if got := denominations(plan); !slices.Equal(got, want) {
				t.Errorf("%d at %d ppk: got %v", sent, ppk, got)
			}
		}
	}
}

func TestATopUpAndAReceiveRestockWhatIsShort(t *testing.T) {
	p := newPlanner()
	p.Piles = holding(activeID, 1, 1, 2)
	for name, plan := range map[string]Plan{
		"top-up":  must(p.Mint(mint.Quote{Amount: 31})),
		"receive": must(p.Swap([]ecash.Proof{{Amount: 32, ID: activeID}}, nil)),
	} {
		if got := denominations(plan); !slices.Equal(got, []amount.Amount{1, 2, 4, 4, 4, 8, 8}) {
			t.Errorf("%s: got %v", name, got)
		}
	}
}
