package lock

import (
	"encoding/hex"
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"nutveil/sdk/bdhke"
	"nutveil/sdk/ecash"
	"nutveil/sdk/internal/curve"
	"nutveil/sdk/internal/vectors"
	"nutveil/sdk/keys"
)

// vectorTime is after the vectors' past locktimes, and before their future ones.
const vectorTime = 1_800_000_000

func TestNUT11Proofs(t *testing.T) {
	blocks := vectors.Find(t, vectors.Read(t, "nut11.md"), "(?s)```json\n(.*?)```", 20)
	for i, spendable := range []bool{false, true, true, true, false, true, false, true, false} {
		var p ecash.Proof
		must(0, json.Unmarshal([]byte(blocks[i]), &p))
		// A holder without keys has only the signatures that came with the proof.
		ways, err := (&Holder{Seed: ours, Now: vectorTime}).Open([]ecash.Proof{p}, Redeem)
		if (err == nil) != spendable {
			t.Errorf("proof %d: %v", i, err)
		} else if spendable && !slices.Equal(readWitness(must(ways[0].Witness(DigestOfInput(p), nil))).Signatures, readWitness(p.Witness).Signatures) {
			t.Errorf("proof %d does not keep its signatures", i)
		}
	}
}

func TestNUT11Requests(t *testing.T) {
	text := vectors.Read(t, "nut11.md")
	digests := vectors.Find(t, text, "should look like this: `([0-9a-f]{64})`", 2)
	blocks := vectors.Find(t, text, "(?s)```json\n(.*?)```", 20)[9:]
	for i, valid := range []bool{true, true, false, true, true, true, false, true, true, true, true} {
		var request struct {
			Quote   string
			Inputs  []ecash.Proof
			Outputs []ecash.Output
		}
		must(0, json.Unmarshal([]byte(blocks[i]), &request))
		digest, c := DigestOfAll(request.Inputs, request.Outputs, request.Quote, false), must(Parse(request.Inputs[0].Secret))
		if want, has := map[int]string{0: digests[0], 8: digests[1]}[i]; has && string(digest) != want {
			t.Errorf("request %d has the digest %s", i, digest)
		}
		w := readWitness(request.Inputs[0].Witness)
		isMet := func(path Path) bool {
			signed := slices.DeleteFunc(slices.Clone(path.Keys), func(key bdhke.Point) bool {
				return !slices.ContainsFunc(w.Signatures, func(signature string) bool { return digest.SignedBy(key, signature) != "" })
			})
			return len(signed) >= path.Required
		}
		oneGroup := c.SignAll && !slices.ContainsFunc(request.Inputs, func(p ecash.Proof) bool { return must(Parse(p.Secret)).Group != c.Group })
		byMain := isMet(c.Main) && (c.Hash == "" || opens(*w.Preimage, c.Hash) != "")
		if got := oneGroup && (byMain || c.Timed && c.Locktime < vectorTime && isMet(c.Refund)); got != valid {
			t.Errorf("request %d: valid is %t", i, got)
		}
	}
}

func TestNUT28(t *testing.T) {
	text := vectors.Read(t, "nut28.md")
	value := func(name string) string { return vectors.Find(t, text, `(?m)^`+name+`: "(\w+)"`, 1)[0] }
	e, _ := curve.ParseScalar(must(parsePrivate("e", value("e"))).Private)
	receiver := must(parsePrivate("p", value("p")))
	tweaks := vectors.Find(t, text, `(?m)^r\d+:? "(\w{64})"`, 11)
	blinded := vectors.Find(t, text, `(?m)^\d+: "(\w{66})"`, 11)
	private := vectors.Find(t, text, `(?m)^\d+: "(\w{64})"`, 22)
	given := must(ParsePublic("P", vectors.Find(t, text, `(?m)^P: "(\w+)"`, 2)[0]))
	ephemeral, _ := curve.Decompress(must(ParsePublic("E", value("E"))))
	for slot := range maxSlots {
		r, _ := tweak(must(ParsePublic("Zx", value("Zx"))), slot)
		if raw := r.Bytes(); hex.EncodeToString(raw[:]) != tweaks[slot] {
			t.Errorf("slot %d has another tweak", slot)
		}
		if got, _ := blindKeys([]bdhke.Point{given}, slot, e); inHex(got)[0] != blinded[slot] {
			t.Errorf("slot %d has the key %x", slot, got)
		}
		// The sender used the key's other parity, which takes the negated derivation.
		for public, want := range map[bdhke.Point]string{receiver.Public: private[slot], given: private[11+slot]} {
			list, _ := blindKeys([]bdhke.Point{public}, slot, e)
			got := ""
			unblindKeys(list, slot, ephemeral, []keys.KeyPair{receiver}, func(_, _ int, k bdhke.Scalar) { got = hex.EncodeToString(k[:]) })
			if got != want {
				t.Errorf("slot %d, parity %d: the private key is %q", slot, public[0], got)
			}
		}
	}
	var p ecash.Proof
	must(0, json.Unmarshal([]byte(vectors.Find(t, text, "(?s)```json\n(.*?)```", 1)[0]), &p))
	h := holder(t, Means{Keys: []string{value("p")}})
	witness := must(must(h.Open([]ecash.Proof{p}, Redeem))[0].Witness(DigestOfInput(p), nil))
	if DigestOfInput(p).SignedBy(must(ParsePublic("", blinded[0])), readWitness(witness).Signatures[0]) == "" {
		t.Error("the example proof is not opened")
	}
	if p.Witness = witness; strings.Contains(SwapBody([]ecash.Proof{p}, nil), value("E")) {
		t.Error("the mint is shown the ephemeral key")
	}
}
