package mint_test

import (
	"slices"
	"strings"
	"testing"

	"nutveil/sdk/fault"
	"nutveil/sdk/mint"
	"nutveil/tests/testkit"
)

func TestStatesAreMatchedByY(t *testing.T) {
	proofs := testkit.Proofs(1, 2)
	a, b := proofs[0].Y(), proofs[1].Y()
	if body := mint.CheckStateBody(proofs); body != `{"Ys":["`+a+`","`+b+`"]}` {
		t.Errorf("sent %s", body)
	}
	parse := func(pairs ...string) ([]mint.ProofState, error) {
		var states []object
		for pair := range slices.Chunk(pairs, 2) {
			states = append(states, object{"Y": pair[0], "state": pair[1], "witness": nil})
		}
		return mint.ParseStates(testkit.JSON(object{"states": states}), proofs)
	}
	for said, want := range map[string]mint.ProofState{"UNSPENT": mint.Unspent, "pending": mint.InUse, "RESERVED": mint.InUse, "PENDING_SPENT": mint.InUse} {
		if got, err := parse(strings.ToUpper(b), "SPENT", "unasked", "SPENT", a, said); !slices.Equal(got, []mint.ProofState{want, mint.Spent}) {
			t.Errorf("%s: got %v, %v", said, got, err)
		}
	}
	testkit.Want(t, "none", testkit.Err(parse()), fault.InvalidReply)
	testkit.Want(t, "one left out", testkit.Err(parse(a, "SPENT", a, "SPENT")), fault.InvalidReply, "leaves out")
	testkit.Want(t, "unknown state", testkit.Err(parse(a, "SPENT", b, "GONE")), fault.InvalidReply)
	testkit.Want(t, "two states", testkit.Err(parse(a, "SPENT", b, "SPENT", a, "UNSPENT")), fault.InvalidReply, "contradicts")
}
