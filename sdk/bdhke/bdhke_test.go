package bdhke

import (
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/decred/dcrd/dcrec/secp256k1/v4"

	"nutveil/sdk/fault"
)

var (
	scalarOne = Scalar{31: 1}
	order     = Scalar(secp256k1.Params().N.Bytes())
	offCurve  = Point{0: 2, 32: 5}
)

func forgetKeys() { mintKeys.entries = nil }

func checkRoundTrip(t *testing.T, signatures []Signature, proofs []Proof) {
	t.Helper()
	blinded, err := Blind(blindInputs(proofs))
	if err != nil {
		t.Error(err)
		return
	}
	unblinded, err := Unblind(signatures)
	if err != nil {
		t.Error(err)
		return
	}
	for i := range proofs {
		if blinded[i] != signatures[i].Blinded || unblinded[i] != proofs[i].C {
			t.Errorf("item %d differs from decred's result", i)
		}
	}
	if err := VerifyProofs(proofs); err != nil {
		t.Error(err)
	}
}

func checkFault(t *testing.T, err error, code fault.Code, position string) {
	t.Helper()
	if fault.CodeOf(err) != code || !strings.HasPrefix(err.Error(), position+" ") {
		t.Errorf("got %q: %v; want %q at %s", fault.CodeOf(err), err, code, position)
	}
}

func TestAgreesWithDecred(t *testing.T) {
	for _, shape := range []struct{ count, keys int }{{0, 1}, {1, 1}, {9, 3}, {chunkSize + 3, 2}} {
		forgetKeys()
		signatures, proofs := issueBatch(shape.count, shape.keys)
		for i := 1; i < len(signatures); i += 5 {
			signatures[i].DLEQ = nil
		}
		checkRoundTrip(t, signatures, proofs)
	}
}

func TestEdgeKeysFactorsAndSecrets(t *testing.T) {
	edges := []Scalar{scalarOne, {31: 2}, negated(scalarOne), negated(Scalar{31: 2})}
	for _, a := range edges {
		forgetKeys()
		for _, r := range edges {
			for _, secret := range [][]byte{nil, []byte(strings.Repeat("long ", 200))} {
				signature, proof := issue(a, secret, r)
				checkRoundTrip(t, []Signature{signature}, []Proof{proof})
			}
		}
	}
}

func TestUnblindRefuses(t *testing.T) {
	good, _ := issueBatch(2, 2)
	for name, c := range map[string]struct {
		spoil func(s *Signature)
		code  fault.Code
	}{
		"another key":     {func(s *Signature) { s.Key = good[0].Key }, fault.InvalidDLEQ},
		"another B_":      {func(s *Signature) { s.Blinded = good[0].Blinded }, fault.InvalidDLEQ},
		"negated C_":      {func(s *Signature) { s.Signed[0] ^= 1 }, fault.InvalidDLEQ},
		"changed e":       {func(s *Signature) { s.DLEQ.E[31] ^= 1 }, fault.InvalidDLEQ},
		"changed s":       {func(s *Signature) { s.DLEQ.S[31] ^= 1 }, fault.InvalidDLEQ},
		"zero proof":      {func(s *Signature) { *s.DLEQ = DLEQ{} }, fault.InvalidDLEQ},
		"e out of range":  {func(s *Signature) { s.DLEQ.E = order }, fault.InvalidDLEQ},
		"s out of range":  {func(s *Signature) { s.DLEQ.S = order }, fault.InvalidDLEQ},
		"R₁ at infinity":  {func(s *Signature) { *s.DLEQ = DLEQ{scalarOne, seededScalar("key", 1)} }, fault.InvalidDLEQ},
		"R₂ at infinity":  {func(s *Signature) { s.Signed, s.DLEQ.S = s.Blinded, s.DLEQ.E }, fault.InvalidDLEQ},
		"key off curve":   {func(s *Signature) { s.Key = offCurve }, fault.InvalidPoint},
		"B_ off curve":    {func(s *Signature) { s.Blinded = offCurve }, fault.InvalidPoint},
		"C_ empty":        {func(s *Signature) { s.Signed = Point{} }, fault.InvalidPoint},
		"C at infinity":   {func(s *Signature) { s.Signed, s.DLEQ = plainMul(s.Factor, s.Key), nil }, fault.InvalidPoint},
		"zero factor":     {func(s *Signature) { s.Factor = Scalar{} }, fault.InvalidArgument},
		"factor too high": {func(s *Signature) { s.Factor = order }, fault.InvalidArgument},
	} {
		t.Run(name, func(t *testing.T) {
			bad := good[1]
			bad.DLEQ = new(*bad.DLEQ)
			c.spoil(&bad)

			forgetKeys()
			_, err := Unblind([]Signature{good[0], bad, good[0]})
			checkFault(t, err, c.code, "Signature 2")

			// In a second chunk, behind items with no proof, and under a key with a table.
			unproven := good[1]
			unproven.DLEQ = nil
			_, err = Unblind(append(slices.Repeat([]Signature{unproven}, chunkSize+1), bad))
			checkFault(t, err, c.code, "Signature 130")
		})
	}
}

func TestUnblindWhereTheTermsAreEqual(t *testing.T) {
	key, r := plainPublic(seededScalar("key", 0)), seededScalar("factor", 0)
	signed := plainMul(negated(r), key)
	got, err := Unblind([]Signature{{Key: key, Signed: signed, Factor: r}})
	if err != nil || got[0] != plainAdd(signed, signed) {
		t.Errorf("got %x, %v", got, err)
	}
}

func TestVerifyProofsRefuses(t *testing.T) {
	_, good := issueBatch(2, 2)
	for name, c := range map[string]struct {
		spoil func(p *Proof)
		code  fault.Code
	}{
		"another key":    {func(p *Proof) { p.Key = good[0].Key }, fault.InvalidDLEQ},
		"another secret": {func(p *Proof) { p.Secret = good[0].Secret }, fault.InvalidDLEQ},
		"another factor": {func(p *Proof) { p.Factor = good[0].Factor }, fault.InvalidDLEQ},
		"another C":      {func(p *Proof) { p.C = good[0].C }, fault.InvalidDLEQ},
		"zero factor":    {func(p *Proof) { p.Factor = Scalar{} }, fault.InvalidDLEQ},
		"C_ at infinity": {func(p *Proof) { p.C = plainMul(negated(p.Factor), p.Key) }, fault.InvalidDLEQ},
		"key off curve":  {func(p *Proof) { p.Key = offCurve }, fault.InvalidPoint},
		"C off curve":    {func(p *Proof) { p.C = offCurve }, fault.InvalidPoint},
	} {
		t.Run(name, func(t *testing.T) {
			proofs := slices.Clone(good)
			c.spoil(&proofs[1])
			checkFault(t, VerifyProofs(proofs), c.code, "Proof 2")
		})
	}
}

func TestBlindRefuses(t *testing.T) {
	for _, factor := range []Scalar{{}, order} {
		_, err := Blind(make([][]byte, 2), []Scalar{scalarOne, factor})
		checkFault(t, err, fault.InvalidArgument, "Output 2")
	}
	if _, err := Blind(make([][]byte, 2), []Scalar{scalarOne}); fault.CodeOf(err) != fault.InvalidArgument {
		t.Errorf("lists of two lengths give %v", err)
	}
}

func TestValidAndRandomScalar(t *testing.T) {
	k := RandomScalar()
	if k == RandomScalar() || !plainPublic(k).Valid() || offCurve.Valid() || (Point{}).Valid() {
		t.Fail()
	}
}

func TestKeyCache(t *testing.T) {
	var cache keyCache
	busy := plainPublic(scalarOne)
	for use := 1; use <= tableAfterUses; use++ {
		if cache.use(busy, 1).base.HasTable() != (use == tableAfterUses) {
			t.Errorf("use %d has the wrong kind of base", use)
		}
	}
	for i := range 2 * maxCachedKeys {
		cache.use(plainPublic(seededScalar("key", i)), 1)
		if !cache.use(busy, 1).base.HasTable() {
			t.Fatal("a key in use lost its table")
		}
	}
	if len(cache.entries) != maxCachedKeys {
		t.Errorf("the cache holds %d keys", len(cache.entries))
	}
}

func TestConcurrentBatches(t *testing.T) {
	forgetKeys()
	signatures, proofs := issueBatch(4, 2)
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() { checkRoundTrip(t, signatures, proofs) })
	}
	group.Wait()
}
