//go:build !wasm

package devmint

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/decred/dcrd/dcrec/secp256k1/v4"
)

// dleqHolds is the wallet's side of NUT-12.
func dleqHolds(key *point, message blindedMessage, signature blindSignature) bool {
	blinded, signed := parsePoint(message.B), parsePoint(signature.C)
	if signature.DLEQ == nil || signed == nil {
		return false
	}
	s := secp256k1.PrivKeyFromBytes(must(hex.DecodeString(signature.DLEQ.S)))
	minusE := secp256k1.PrivKeyFromBytes(must(hex.DecodeString(signature.DLEQ.E))).Key.Negate()
	r1, r2 := add(s.PubKey(), multiply(minusE, key)), add(multiply(&s.Key, blinded), multiply(minusE, signed))
	transcript := fmt.Appendf(nil, "%x%x%x%x",
		r1.SerializeUncompressed(), r2.SerializeUncompressed(), key.SerializeUncompressed(), signed.SerializeUncompressed())
	return fmt.Sprintf("%x", sha256.Sum256(transcript)) == signature.DLEQ.E
}

func TestMintAndRestore(t *testing.T) {
	c := start(t, `{"maxMint":10}`)
	c.expect(400, 11006, "/v1/mint/quote/bolt11", object{"amount": 11, "unit": "sat"})
	c.expect(400, 11013, "/v1/mint/quote/bolt11", object{"amount": 1, "unit": "auth"})
	quote := c.ok("/v1/mint/quote/bolt11", object{"amount": 10, "unit": "sat"}).Quote
	outputs := c.outputs("sat", 8, 2)
	c.expect(400, 20001, "/v1/mint/bolt11", object{"quote": quote, "outputs": outputs})
	c.control("pay", object{"quote": quote})
	c.expect(400, 11005, "/v1/mint/bolt11", object{"quote": quote, "outputs": c.outputs("sat", 8, 4)})
	minted := c.ok("/v1/mint/bolt11", object{"quote": quote, "outputs": outputs})
	c.expect(400, 20002, "/v1/mint/bolt11", object{"quote": quote, "outputs": c.outputs("sat", 8, 2)})

	if !dleqHolds(c.keyset("sat").keys[8].public, outputs[0], minted.Signatures[0]) {
		t.Error("the DLEQ proof does not hold")
	}
	restored := c.ok("/v1/restore", object{"outputs": append(c.outputs("sat", 1), outputs...)})
	if !bytes.Equal(mustJSON(restored.Signatures), mustJSON(minted.Signatures)) {
		t.Errorf("restored %s", restored.text)
	}
	c.expectBooks(map[string]string{"minted": "10", "outstanding": "10"})
}

func TestLockedQuoteTakesTheConfiguredMessage(t *testing.T) {
	for mode, accepted := range map[string][]string{"v1": {"v1"}, "legacy": {"legacy"}, "both": {"v1", "legacy"}} {
		c, key := start(t, `{"autoPay":true,"nut20":"`+mode+`"}`), randomKey()
		for _, format := range []string{"v1", "legacy", "unsigned"} {
			quote := c.ok("/v1/mint/quote/bolt11", object{"amount": 1, "unit": "sat", "pubkey": pointHex(key.public)})
			request := mintRequest{Quote: quote.Quote, Outputs: c.outputs("sat", 1)}
			digest := sha256.Sum256(map[string][]byte{"v1": request.messageV1(), "legacy": request.messageLegacy()}[format])
			body := object{"quote": quote.Quote, "outputs": request.Outputs, "signature": signSchnorr(key, digest[:])}
			if slices.Contains(accepted, format) {
				c.ok("/v1/mint/bolt11", body)
			} else {
				c.expect(400, 20008, "/v1/mint/bolt11", body)
			}
		}
	}
}

func TestSwapChecksInputsOutputsAndFees(t *testing.T) {
	c := start(t, `{"feePpk":600,"units":["sat","usd"]}`)
	inputs, outputs := c.proofs(4, 2), c.outputs("sat", 4)
	forged := []proof{inputs[0], {2, inputs[1].ID, "forged", inputs[1].C, nil, ""}}
	refuse := func(code int, inputs []proof, outputs []blindedMessage) {
		t.Helper()
		c.expect(400, code, "/v1/swap", object{"inputs": inputs, "outputs": outputs})
	}
	refuse(11005, inputs, c.outputs("sat", 4, 1))
	refuse(10001, forged, outputs)
	refuse(11007, []proof{inputs[0], inputs[0]}, outputs)
	refuse(11008, inputs, append(outputs, outputs...))
	refuse(11010, inputs, c.outputs("usd", 4))
	refuse(12001, inputs, c.outputs("auth", 1))
	c.ok("/v1/swap", object{"inputs": inputs, "outputs": outputs})
	refuse(11001, inputs, c.outputs("sat", 4))
	refuse(11003, c.proofs(4, 2), outputs)

	old, stale := c.proofs(4, 2), c.outputs("sat", 4)
	c.control("rotateKeyset", object{"feePpk": 0})
	refuse(12002, old, stale)
	c.ok("/v1/swap", object{"inputs": old, "outputs": c.outputs("sat", 4)})
	c.expectBooks(map[string]string{"inputFees": "4"})
}

func TestConcurrentDoubleSpendHasOneWinner(t *testing.T) {
	c := start(t, "")
	inputs := c.proofs(1)
	var winners atomic.Int32
	var group sync.WaitGroup
	for range 20 {
		group.Go(func() {
			if must(c.try("/v1/swap", object{"inputs": inputs, "outputs": c.outputs("sat", 1)})).status == 200 {
				winners.Add(1)
			}
		})
	}
	group.Wait()
	if winners.Load() != 1 {
		t.Errorf("%d swaps succeeded", winners.Load())
	}
}

func TestSumsBeyond64BitsAreExact(t *testing.T) {
	c := start(t, "")
	inputs := c.proofs(1<<63, 1<<63, 1)
	c.expect(400, 11005, "/v1/swap", object{"inputs": inputs, "outputs": c.outputs("sat", 1)})
	c.ok("/v1/swap", object{"inputs": inputs, "outputs": c.outputs("sat", 1<<63, 1<<63, 1)})
	c.control("spend", object{"proofs": []object{{"secret": c.proofs(2)[0].Secret}}})
	c.expectBooks(map[string]string{"outstanding": "18446744073709551617", "spentElsewhere": "2"})
}

func TestMeltFailsPendsAndReturnsChange(t *testing.T) {
	c := start(t, `{"feeReserve":8,"lightningFee":1,"feePpk":100}`)
	bill := parse[string](c.control("invoice", object{"amount": 23, "outcome": "failed"}))
	quote := c.ok("/v1/melt/quote/bolt11", object{"request": strings.ToUpper(bill), "unit": "sat"}).Quote
	c.expect(400, 11005, "/v1/melt/bolt11", object{"quote": quote, "inputs": c.proofs(16, 8, 4, 2, 1)})

	inputs := c.proofs(32)
	melt := object{"quote": quote, "inputs": inputs, "outputs": c.outputs("sat", 0, 0)}
	c.expect(400, 20004, "/v1/melt/bolt11", melt)
	c.control("settle", object{"invoice": bill, "outcome": "pending"})
	c.ok("/v1/melt/bolt11", melt)
	c.expect(400, 20005, "/v1/melt/bolt11", melt)
	c.expectBooks(map[string]string{"pending": "32"})
	whilePending := c.stateOf(inputs[0])
	c.control("settle", object{"invoice": bill, "outcome": "failed"})
	if afterFailure := c.stateOf(inputs[0]); whilePending != statePending || afterFailure != stateUnspent {
		t.Errorf("the input was %s, then %s", whilePending, afterFailure)
	}

	c.control("settle", object{"invoice": bill, "outcome": "pending"})
	c.ok("/v1/melt/bolt11", melt)
	c.control("settle", object{"invoice": bill, "outcome": "paid"})
	paid := c.ok("/v1/melt/quote/bolt11/"+quote, nil)
	if paid.State != statePaid || len(paid.Change) != 2 || paid.Change[0].Amount+paid.Change[1].Amount != 6 {
		t.Errorf("got %s", paid.text)
	}
	c.expect(400, 20006, "/v1/melt/bolt11", melt)
	c.expectBooks(map[string]string{"melted": "23", "lightningFees": "1", "inputFees": "1", "overpaid": "1", "pending": "0"})
}

func TestInvoiceCarriesItsAmountUnderAChecksum(t *testing.T) {
	for _, unit := range []string{"sat", "msat"} {
		for _, value := range []uint64{1, 2500, 1 << 63} {
			text := must(New("")).newInvoice(value, unit, "memo").text
			if got, err := fromMsat(must(invoiceMsat(text)), unit, false); got != value || err != nil {
				t.Errorf("%s: got %d, %v", text, got, err)
			}
			if _, err := invoiceMsat("lnbc7" + text[5:]); err == nil {
				t.Errorf("%s: accepted with another amount", text)
			}
		}
	}
}

func TestCachedReplay(t *testing.T) {
	c := start(t, `{"nut19":true}`)
	swap := c.swapOf(1)
	if first := c.ok("/v1/swap", swap); !bytes.Equal(first.text, c.ok("/v1/swap", swap).text) {
		t.Error("the replay differs")
	}
	c.control("configure", object{"nut19": false})
	c.expect(400, 11001, "/v1/swap", swap)
}

func TestProfilesRefuseARepeatedMintDifferently(t *testing.T) {
	for profile, code := range map[string]int{"spec": 20002, "nutshell": 11003, "nutshell-legacy": 10002} {
		c := start(t, `{"autoPay":true,"profile":"`+profile+`"}`)
		body := object{"quote": c.ok("/v1/mint/quote/bolt11", quoteRequest).Quote, "outputs": c.outputs("sat", 1)}
		c.ok("/v1/mint/bolt11", body)
		c.expect(400, code, "/v1/mint/bolt11", body)
	}
}

func TestCDKReportsAPendingMeltAsAnError(t *testing.T) {
	c := start(t, `{"profile":"cdk"}`)
	pendingMelt := func(async bool) object {
		bill := parse[string](c.control("invoice", object{"amount": 1, "outcome": "pending"}))
		quote := c.ok("/v1/melt/quote/bolt11", object{"request": bill, "unit": "sat"}).Quote
		return object{"quote": quote, "inputs": c.proofs(4), "prefer_async": async}
	}
	c.expect(400, 20005, "/v1/melt/bolt11", pendingMelt(false))
	c.ok("/v1/melt/bolt11", pendingMelt(true))
	c.expectBooks(map[string]string{"pending": "8"})
}
