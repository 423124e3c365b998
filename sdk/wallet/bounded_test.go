package wallet

import (
	"testing"

	"nutveil/sdk/amount"
	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/mint"
	"nutveil/tests/testkit"
)

func TestOutputsStayWithinTheBound(t *testing.T) {
	p := newPlanner()
	quote := mint.Quote{Amount: 7}
	if roomy := must(p.Mint(quote)); len(roomy.Outputs) <= 3 {
		t.Fatalf("without a bound there are only %d outputs", len(roomy.Outputs))
	}
	if tight := must(Bounded{p, 3, 3}.Mint(quote)); len(tight.Outputs) != 3 {
		t.Errorf("got %d outputs", len(tight.Outputs))
	}
	testkit.Want(t, "fewest", testkit.Err(Bounded{p, 3, 3}.Fewest(7)), testkit.OK)

	tooTight, inputs := Bounded{p, 2, 2}, []ecash.Proof{{Amount: 8, ID: p.Terms.Active}}
	for name, err := range map[string]error{
		"fewest": testkit.Err(tooTight.Fewest(7)),
		"mint":   testkit.Err(tooTight.Mint(quote)),
		"swap":   testkit.Err(tooTight.Swap(inputs, []amount.Amount{1})),
		"blanks": testkit.Err(tooTight.Melt(mint.Quote{Amount: 1}, inputs, true)),
	} {
		testkit.Want(t, name, err, fault.LimitExceeded, "2 proofs")
	}
}

func TestInputsStayWithinTheBound(t *testing.T) {
	p := newPlanner()
	p.Piles = []Pile{{Amount: 1, ID: p.Terms.Active, Count: 120}}
	bounded := Bounded{p, 100, 100}
	for value, code := range map[amount.Amount]fault.Code{90: testkit.OK, 91: fault.LimitExceeded} {
		testkit.Want(t, value.String(), testkit.Err(bounded.SelectForMelt(mint.Quote{Amount: value}, true, 0)), code)
	}
}

func TestSignaturesForAnotherWalletOnThisSeedAreNotOurs(t *testing.T) {
	inputs := testkit.Proofs(8)
	signed := func(amounts ...amount.Amount) (found []Restored) {
		for i, signature := range testkit.Sign(testkit.Outputs(amounts...)) {
			found = append(found, Restored{i, signature})
		}
		return found
	}
	spent := []mint.ProofState{mint.Spent}

	swap := Attempt{Plan: Plan{Path: SwapPath, KeysetID: testkit.ID, Outputs: testkit.Outputs(4, 4)}, Inputs: inputs, Keys: testkit.Keys}
	for want, found := range map[Outcome][]Restored{Done: signed(4, 4), Spent: signed(4, 2)} {
		if got, err := swap.Judge(Findings{States: spent, Restored: found, MayHaveRun: true}); got.Outcome != want {
			t.Errorf("got %q, %v, want %q", got.Outcome, err, want)
		}
	}

	quote := mint.Quote{Amount: 5, State: mint.Paid}
	melt := Attempt{Plan: Plan{Path: MeltPath, KeysetID: testkit.ID, Outputs: testkit.Outputs(0, 0)}, Inputs: inputs, Keys: testkit.Keys, Quote: quote}
	got, err := melt.Judge(Findings{Quote: quote, States: spent, Restored: signed(2, 8)})
	if len(got.Keep) != 1 || got.Keep[0].Amount != 2 || got.Fee != 1 {
		t.Errorf("got %d proofs of change and a fee of %d, %v", len(got.Keep), got.Fee, err)
	}
}
