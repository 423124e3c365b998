//go:build !wasm

package devmint

import (
	"fmt"
	"net/http"
	"testing"
	"time"
)

func TestAdvancingTheClockMovesEveryTime(t *testing.T) {
	c := simulate(t, `{"profile":"cdk","autoPay":1500,"log":true}`)
	quote := "/v1/mint/quote/bolt11/" + c.ok("/v1/mint/quote/bolt11", quoteRequest).Quote
	swap := c.swapOf(1)
	c.ok("/v1/swap", swap)
	c.advance(1.25)
	early := c.ok(quote, nil)
	c.advance(0.25)
	if due := c.ok(quote, nil); early.State != stateUnpaid || due.State != statePaid {
		t.Errorf("the quote was %s, then %s", early.State, due.State)
	}
	c.advance(58)
	c.ok("/v1/swap", swap)
	c.advance(0.5)
	date := c.expect(400, 11001, "/v1/swap", swap).header.Get("Date")
	log, want := c.mint.log.snapshot(), epoch.Add(time.Minute)
	if logged := log[len(log)-1].Time; logged != want.UnixMilli() || !must(http.ParseTime(date)).Equal(want) {
		t.Errorf("logged at %d, and dated %s", logged, date)
	}
	if _, err := c.mint.Control(t.Context(), "advanceClock", `{"seconds":-1}`); err == nil {
		t.Error("the clock went back")
	}
}

func TestOneSeedGivesOneRun(t *testing.T) {
	run := func(seed uint64) string {
		c := client{t, must(NewSimulated(`{"blindAuth":true,"blindRoutes":[]}`, func() time.Time { return epoch }, seed)), ""}
		bill := c.control("invoice", object{"amount": 3})
		output := blindedMessage{8, c.keyset("sat").id, pointHex(deriveKey("output").public)}
		seen := fmt.Sprintf("%s", [][]byte{
			bill, []byte(c.bat()), c.control("issueToken", object{"amount": 255}), c.ok("/v1/keys", nil).text,
			c.ok("/v1/mint/quote/bolt11", quoteRequest).text,
			c.ok("/v1/melt/quote/bolt11", object{"request": parse[string](bill), "unit": "sat"}).text,
			c.ok("/v1/swap", object{"inputs": c.proofs(8), "outputs": []blindedMessage{output}}).text,
		})
		if len(c.mint.log.snapshot()) != 0 {
			t.Error("requests were logged unasked")
		}
		return seen
	}
	if first := run(1); first != run(1) || first == run(2) {
		t.Error("the run does not follow from the seed alone")
	}
}
