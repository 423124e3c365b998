//go:build !js

package simulator

import (
	"slices"
	"strings"

	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/machine"
)

// What must hold at every moment.

// rightful is what a user may be told under these faults.
var rightful = []fault.Code{
	"aborted", "amount-out-of-range", "bat-refused", "cancelled", "fee-exceeds-amount", "insufficient-funds", "invalid-argument",
	"login-required", "mint-refused", "mint-unavailable", "network-error", "operation-pending", "payee-refused", "payment-failed",
	"quote-expired", "timeout", "token-locked", "token-spent",
}

// alsoRightful is what only some calls may be told.
var alsoRightful = map[string][]fault.Code{
	"createMeltQuote": {"unsupported"},
	"openReusable":    {"unsupported"},
	"mintBatch":       {"unsupported", "limit-exceeded"},
	"payRequest":      {"invoice-paid"},
	"fetchPaid":       {"limit-exceeded"},
	"settle":          {"invalid-payment", "wrong-mint"},
	"previewPay":      {"unsupported", "wrong-mint"},
	"pay":             {"invoice-paid"},
}

func (d *device) checkError(out machine.Output, also ...fault.Code) {
	if f := out.Failure; f != nil {
		isLie := strings.Contains(f.Message, "reply holds an invoice for")
		if isLie {
			d.seen["lie refused"]++
		} else if strings.Contains(f.Message, "maxFee") {
			d.seen["fee risen"]++
		}
		// For a few looks, what a twin has had signed cannot be told from a reply that holds signatures back.
		mayBeTwins := d.climate.twins && out.Pending != "" && strings.Contains(f.Message, "signatures that are due")
		d.require(mayBeTwins || slices.Contains(rightful, f.Code) || slices.Contains(also, f.Code) || isLie || strings.Contains(f.Message, "is HTML") || strings.Contains(f.Message, "offline"), "%s was told %s: %s", d.name, f.Code, f.Message)
	}
}

func (d *device) checkEntry(e *books.Entry) {
	old := d.history[e.ID]
	d.history[e.ID] = e
	if old == nil || old.Stage != e.Stage || old.Status != e.Status {
		d.log("%s %s %s of %d: %s %s %v", d.name, e.Kind, e.ID[10:14], e.Amount, e.Status, e.Stage, codeOf(e))
		d.seen["stage "+string(e.Stage)]++
		d.seen[string(e.Kind)+" "+string(e.Status)]++
	}
	if e.Imported > 0 {
		// All this was checked where it was made.
		return
	}
	if old == nil {
		old = &books.Entry{Summary: books.Summary{Status: books.Pending}}
	}
	isLatePayment := old.Kind == books.Mint && codeOf(old) == "quote-expired"
	isRestOfToken := old.Status == books.Done && len(old.Held) > 0
	d.require(old.Status == books.Pending || old.Status == e.Status || isLatePayment || isRestOfToken || isReusable(e), "%s %s went from %s to %s", e.Kind, e.ID, old.Status, e.Status)
	if e.Stage == books.Handed && old.Stage != books.Handed {
		d.require(d.climate.wrongClocks || !d.hasExpired(e.Held), "send %s hands over expired ecash", e.ID)
		// Nobody sees a token that is still to be delivered.
		if e.Parcel == nil {
			if d.user.sent = append(d.user.sent, e.Held); d.chance(0.7) {
				d.redeemLater(e.Held)
			}
		}
	}
	if old.Revision == 0 && e.Tie != nil && e.Tie.Role == books.Arrival && d.climate.stormy {
		d.settleLater(e.Quote.Request)
	}
	d.checkLockedEntry(old, e)
	if e.Kind == books.Send && e.Held != nil || e.Kind == books.Receive && old.Revision == 0 {
		d.user.tokens[e.ID] = e.Held
	}
	if e.Kind == books.Receive && codeOf(e) == "token-spent" {
		proofs := d.user.tokens[e.ID]
		d.require(len(d.unspent(proofs)) < len(proofs), "receive %s calls an unspent token spent", e.ID)
	}
}

func codeOf(e *books.Entry) fault.Code {
	if e.Error == nil {
		return ""
	}
	return e.Error.Code
}

// clockNoise is how far off a reading of the mint's clock can be.
const clockNoise = 3 * second

func (d *device) checkRequest(call machine.Call, isRetry bool) {
	if isMelt(call) {
		id := fromJSON[struct{ Quote string }]([]byte(call.Body)).Quote
		// A clock that is set between a reading and the payment can mislead any wallet.
		misled := fromJSON[books.Traits](d.store[d.place.Mint+"traits"]).Skew+d.clockError < -hour
		d.require(d.now < d.user.expiries[id]+clockNoise || misled, "a payment starts %d s after its quote has lapsed", (d.now-d.user.expiries[id])/second)
	}
	if call.Background && !isRetry {
		d.ownRequests = append(slices.DeleteFunc(d.ownRequests, func(at int64) bool { return at <= d.now-minute }), d.now)
		d.require(len(d.ownRequests) < 60 || d.climate.wrongClocks, "%s made %d requests of its own in a minute", d.name, len(d.ownRequests))
	}
}

func (m *site) unspent(proofs []ecash.Proof) (left []ecash.Proof) {
	for _, p := range proofs {
		if m.mint.ProofStates(p.Secret)[0] == "UNSPENT" {
			left = append(left, p)
		}
	}
	return left
}

func (m *site) isRedeemable(proofs []ecash.Proof) bool {
	return len(m.unspent(proofs)) == len(proofs) && !m.hasExpired(proofs)
}

// hasExpired goes by the date, also where the mint does not enforce it.
func (m *site) hasExpired(proofs []ecash.Proof) bool {
	for _, k := range m.mint.Keysets() {
		if k.FinalExpiry != 0 && k.FinalExpiry*second+clockNoise < m.now && slices.ContainsFunc(proofs, func(p ecash.Proof) bool { return p.ID == k.ID }) {
			return true
		}
	}
	return false
}
