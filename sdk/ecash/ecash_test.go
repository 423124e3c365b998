package ecash_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"nutveil/sdk/amount"
	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/keys"
	"nutveil/sdk/keyset"
	"nutveil/tests/testkit"
)

var (
	public   = map[string]keyset.Keys{testkit.ID: testkit.Keys}
	offCurve = fmt.Sprintf("02%064x", 5)
)

func TestBlind(t *testing.T) {
	later := testkit.Must(ecash.Blind(testkit.ID, []amount.Amount{2}, testkit.Keyring(), 1))
	if later[0] != testkit.Outputs(1, 2)[1] {
		t.Error("an output depends on more than its counter")
	}
	random := testkit.Must(ecash.Blind(testkit.ID, []amount.Amount{1, 1}, nil, 0))
	if random[0].Secret == random[1].Secret || random[0].Factor == random[1].Factor {
		t.Error("random outputs repeat")
	}
	testkit.Want(t, "unknown version", testkit.Err(ecash.Blind("02"+testkit.Digest("id"), nil, nil, 0)), fault.InvalidArgument)
}

func TestUnblindRefusesAlteredSignatures(t *testing.T) {
	outputs := testkit.Outputs(1, 1, 0, 1<<63)
	proofs, err := ecash.Unblind(outputs, testkit.Sign(outputs), testkit.Keys, true)
	if total, _ := ecash.Total(proofs); err != nil || total != 1<<63+3 {
		t.Fatalf("got %d, %v", total, err)
	}
	type list = []ecash.Signature
	for _, c := range []struct {
		name  string
		alter func(list)
		want  fault.Code
	}{
		{"reordered", func(s list) { s[0], s[1] = s[1], s[0] }, fault.InvalidDLEQ},
		{"another amount", func(s list) { s[0].Amount = 2 }, fault.InvalidReply},
		{"change of no denomination", func(s list) { s[2].Amount = 3 }, fault.InvalidReply},
		{"change of another amount", func(s list) { s[2].Amount = 2 }, fault.InvalidDLEQ},
		{"another keyset", func(s list) { s[0].ID = "0000000000000000" }, fault.InvalidReply},
		{"not hex", func(s list) { s[0].Signed = "zz" }, fault.InvalidPoint},
		{"off the curve", func(s list) { s[0].Signed = offCurve }, fault.InvalidPoint},
		{"no DLEQ", func(s list) { s[3].DLEQ = nil }, fault.InvalidDLEQ},
		{"short DLEQ", func(s list) { s[3].DLEQ.E = "00" }, fault.InvalidDLEQ},
		{"wrong DLEQ", func(s list) { s[3].DLEQ.S = s[3].DLEQ.E }, fault.InvalidDLEQ},
	} {
		signatures := testkit.Sign(outputs)
		c.alter(signatures)
		// A proof that is present is verified even when none is required.
		testkit.Want(t, c.name, testkit.Err(ecash.Unblind(outputs, signatures, testkit.Keys, c.name == "no DLEQ")), c.want)
	}
	testkit.Want(t, "too few", testkit.Err(ecash.Unblind(outputs, testkit.Sign(outputs[1:]), testkit.Keys, false)), fault.InvalidReply)
	testkit.Want(t, "too many", testkit.Err(ecash.Unblind(outputs[1:], testkit.Sign(outputs), testkit.Keys, false)), fault.InvalidReply)
}

func TestVerify(t *testing.T) {
	for _, c := range []struct {
		name               string
		alter              func(*ecash.Proof)
		optional, required fault.Code
	}{
		{"genuine", func(*ecash.Proof) {}, testkit.OK, testkit.OK},
		{"no DLEQ", func(p *ecash.Proof) { p.DLEQ = nil }, testkit.OK, fault.InvalidDLEQ},
		{"no r", func(p *ecash.Proof) { p.DLEQ.R = "" }, testkit.OK, fault.InvalidDLEQ},
		{"short r", func(p *ecash.Proof) { p.DLEQ.R = "01" }, fault.InvalidDLEQ, fault.InvalidDLEQ},
		{"raised amount", func(p *ecash.Proof) { p.Amount = 8 }, fault.InvalidDLEQ, fault.InvalidDLEQ},
		{"other secret", func(p *ecash.Proof) { p.Secret += "0" }, fault.InvalidDLEQ, fault.InvalidDLEQ},
		{"no such amount", func(p *ecash.Proof) { p.Amount = 3 }, fault.InvalidToken, fault.InvalidToken},
		{"off the curve", func(p *ecash.Proof) { p.C, p.DLEQ = offCurve, nil }, fault.InvalidPoint, fault.InvalidPoint},
	} {
		proofs := testkit.Proofs(1, 2)
		c.alter(&proofs[1])
		testkit.Want(t, c.name, ecash.Verify(proofs, public, false), c.optional)
		testkit.Want(t, c.name+", required", ecash.Verify(proofs, public, true), c.required)
	}
}

func TestBatchLimit(t *testing.T) {
	// At the limit, the first item is looked at and refused for another reason.
	for over, want := range [][3]fault.Code{{fault.InvalidArgument, fault.InvalidReply, fault.InvalidToken}, {fault.LimitExceeded, fault.LimitExceeded, fault.LimitExceeded}} {
		n := ecash.MaxBatch + over
		testkit.Want(t, "Blind", testkit.Err(ecash.Blind("", make([]amount.Amount, n), nil, 0)), want[0])
		testkit.Want(t, "Unblind", testkit.Err(ecash.Unblind(make([]ecash.Output, n), nil, nil, false)), want[1])
		testkit.Want(t, "Verify", ecash.Verify(make([]ecash.Proof, n), nil, false), want[2])
	}
}

func TestAMintSeesNoBlindingFactor(t *testing.T) {
	outputs, proofs := testkit.Outputs(1<<63), testkit.Proofs(1<<63)
	messages, inputs := testkit.JSON(ecash.Messages(outputs)), testkit.JSON(ecash.Inputs(proofs))
	leaks := func(value string) bool { return strings.Contains(messages+inputs, value) }
	if slices.ContainsFunc([]string{outputs[0].Factor, proofs[0].DLEQ.E, proofs[0].DLEQ.S}, leaks) || strings.Contains(messages, outputs[0].Secret) {
		t.Errorf("sent %s and %s", messages, inputs)
	}
	if strings.Count(messages+inputs, `"amount":9223372036854775808,`) != 2 {
		t.Errorf("amounts are not exact numbers in %s and %s", messages, inputs)
	}
}

func TestSignQuoteRefusesMalformedOutputs(t *testing.T) {
	private := testkit.Must(testkit.Keyring().QuoteKeys(0, 1))[0].Private
	testkit.Want(t, "B_", testkit.Err(ecash.SignQuote(private, "quote", []ecash.Output{{Blinded: "02"}}, keys.QuoteFormat("v1"))), fault.InvalidArgument, "B_")
}

func Example() {
	outputs, _ := ecash.Blind(testkit.ID, []amount.Amount{1, 4}, nil, 0)
	signatures := testkit.Sign(outputs) // what a mint answers to ecash.Messages(outputs)
	proofs, err := ecash.Unblind(outputs, signatures, testkit.Keys, true)
	total, _ := ecash.Total(proofs)
	fmt.Println(total, err)
	// Output: 5 <nil>
}
