//go:build !wasm

package devmint

import (
	"slices"
	"strings"
	"testing"
)

func TestBreakagesComeBeforeOrAfterTheEffect(t *testing.T) {
	for when, want := range map[string]string{"before": stateUnspent, "after": stateSpent} {
		for _, kind := range []string{"reply", "html", "nested", "cut-off", "drop", "reset"} {
			c := start(t, "")
			swap := c.swapOf(1)
			c.control("fault", object{"kind": kind, "when": when})
			_, err := c.try("/v1/swap", swap)
			if state := c.stateOf(swap["inputs"].([]proof)[0]); err == nil || state != want {
				t.Errorf("%s %s: error %v, input %s", kind, when, err, state)
			}
			c.ok("/v1/swap", c.swapOf(1))
		}
	}
}

func TestHoldAndRelease(t *testing.T) {
	for _, want := range []struct {
		when                string
		drop                bool
		whileHeld, released string
	}{
		{"before", false, stateUnspent, stateSpent},
		{"before", true, stateUnspent, stateUnspent},
		{"after", false, stateSpent, stateSpent},
		{"after", true, stateSpent, stateSpent},
	} {
		c := start(t, "")
		swap := c.swapOf(1)
		input := swap["inputs"].([]proof)[0]
		id := parse[int](c.control("fault", object{"kind": "hold", "when": want.when}))
		failed := make(chan bool)
		go func() {
			_, err := c.try("/v1/swap", swap)
			failed <- err != nil
		}()
		c.control("held", object{"id": id})
		got := want
		got.whileHeld = c.stateOf(input)
		c.control("release", object{"id": id, "drop": want.drop})
		got.released = c.stateOf(input)
		if got.drop = <-failed; got != want {
			t.Errorf("got %+v; want %+v", got, want)
		}
	}
}

func TestTamperingSpoilsTheReplyButNotTheRecords(t *testing.T) {
	c := start(t, "")
	set := c.keyset("sat")
	for _, kind := range []string{
		"no-dleq", "wrong-dleq", "wrong-amount", "wrong-id", "off-curve", "other-key", "too-few", "too-many", "reordered",
	} {
		outputs := c.outputs("sat", 2, 1<<63)
		honest := func(a answer) bool {
			return slices.EqualFunc(outputs, a.Signatures, func(o blindedMessage, s blindSignature) bool {
				return o.Amount == s.Amount && o.ID == s.ID && dleqHolds(set.keys[o.Amount].public, o, s)
			})
		}
		c.control("fault", object{"kind": kind})
		if honest(c.ok("/v1/swap", object{"inputs": c.proofs(2, 1<<63), "outputs": outputs})) {
			t.Errorf("%s changed nothing", kind)
		}
		if !honest(c.ok("/v1/restore", object{"outputs": outputs})) {
			t.Errorf("%s spoilt the restore", kind)
		}
	}
}

func TestOtherKeyIsAConsistentLie(t *testing.T) {
	c := start(t, "")
	c.control("fault", object{"kind": "other-key", "times": -1})
	keys := parse[struct {
		Keysets []struct{ Keys map[uint64]string }
	}](c.ok("/v1/keys", nil).text).Keysets[0].Keys
	swap := c.swapOf(4)
	if !dleqHolds(parsePoint(keys[4]), swap["outputs"].([]blindedMessage)[0], c.ok("/v1/swap", swap).Signatures[0]) {
		t.Error("the proof does not hold for the published key")
	}
}

func TestFaultsChooseTheirRequests(t *testing.T) {
	strikes := func(spec object) string {
		c := start(t, "")
		spec["kind"], spec["path"] = "patch", "/v1/keysets"
		c.control("fault", spec)
		for range 16 {
			c.ok("/v1/keysets", nil)
			c.ok("/v1/info", nil)
		}
		var pattern strings.Builder
		for _, entry := range c.mint.log.snapshot() {
			if entry.Fault != "" {
				pattern.WriteString("x")
			} else if entry.Path == "/v1/keysets" {
				pattern.WriteString(".")
			}
		}
		return pattern.String()
	}
	if got := strikes(object{"skip": 1, "times": 2}); got != ".xx............." {
		t.Errorf("got %s", got)
	}
	first, second := strikes(object{"probability": 0.5, "seed": 7}), strikes(object{"probability": 0.5, "seed": 7})
	if first != second || strings.Count(first, "x") < 2 || !strings.Contains(first, ".") {
		t.Errorf("one seed gave %s and %s", first, second)
	}
}

func TestPagesReachOnlyHarmlessControls(t *testing.T) {
	c := start(t, `{"basePath":"/Bitcoin"}`)
	quote := c.ok("/Bitcoin/v1/mint/quote/bolt11", quoteRequest).Quote
	c.ok("/Bitcoin/_dev/pay", object{"quote": quote}, "Origin", "https://app.example")
	c.expect(403, 0, "/Bitcoin/_dev/log", object{}, "Origin", "https://app.example")
	c.expect(404, 0, "/bitcoin/v1/info", nil)
	c.expect(400, 0, "/_dev/configure", object{"misspelt": true})
}
