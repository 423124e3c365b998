//go:build !wasm

package devmint

import (
	"bytes"
	"net/http/httptest"
	"slices"
	"testing"
)

// BenchmarkSimulated times the mint alone: each request is made ready beforehand.
func BenchmarkSimulated(b *testing.B) {
	six := []uint64{1, 2, 4, 8, 16, 32}
	post := func(c client, path string, body object) func() {
		request := httptest.NewRequest("POST", path, bytes.NewReader(mustJSON(body)))
		return func() {
			recorder := httptest.NewRecorder()
			if c.mint.ServeHTTP(recorder, request); recorder.Code != 200 {
				c.Fatal(recorder.Body)
			}
		}
	}
	for name, prepare := range map[string]func(client) func(){
		"swap-6-for-6": func(c client) func() {
			return post(c, "/v1/swap", object{"inputs": c.proofs(six...), "outputs": c.outputs("sat", six...)})
		},
		"mint-6": func(c client) func() {
			quote := c.ok("/v1/mint/quote/bolt11", object{"amount": 63, "unit": "sat"}).Quote
			return post(c, "/v1/mint/bolt11", object{"quote": quote, "outputs": c.outputs("sat", six...)})
		},
		"melt-6": func(c client) func() {
			quote := c.meltQuote(c.invoice(59, "paid"))
			return post(c, "/v1/melt/bolt11", object{"quote": quote, "inputs": c.proofs(six...), "outputs": c.outputs("sat", 0, 0)})
		},
		"restore-100": func(c client) func() {
			return post(c, "/v1/restore", object{"outputs": slices.Repeat(c.outputs("sat", 0), 100)})
		},
		"checkstate-100": func(c client) func() {
			return post(c, "/v1/checkstate", object{"Ys": slices.Repeat([]string{offCurve}, 100)})
		},
		"invoice": func(c client) func() { return func() { c.invoice(10, "paid") } },
		"keyset":  func(c client) func() { return func() { c.control("rotateKeyset", nil) } },
	} {
		b.Run(name, func(b *testing.B) {
			c := simulate(b, `{"autoPay":true}`)
			for b.Loop() {
				b.StopTimer()
				run := prepare(c)
				b.StartTimer()
				run()
			}
		})
	}
}
