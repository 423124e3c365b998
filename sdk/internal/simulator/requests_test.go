//go:build !js

package simulator

import (
	"fmt"
	"net/http"
	"slices"

	"nutveil/sdk/amount"
	"nutveil/sdk/ecash"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/creq"
	"nutveil/sdk/internal/lock"
	"nutveil/sdk/internal/machine"
	"nutveil/sdk/keyset"
	"nutveil/sdk/token"
)

// Paying other people's payment requests, by POST, by a transport, and in answer to a 402.

// demand is a payee's request, and what the payee has seen of its payment.
type demand struct {
	creq.Request
	text    string
	refuses bool
	// once: the user means to pay it once, whether or not it is for single use.
	once bool
	// shown has the first secret of each token that has reached the payee, and taken counts those that it has redeemed.
	shown []string
	taken int
}

func (w *world) newDemand(mints []string, transport ...creq.Transport) *demand {
	d := &demand{refuses: w.chance(0.15), Request: creq.Request{
		ID: fmt.Sprint("demand", len(w.payees.demands)), Amount: w.amountUpTo(200), Unit: "sat", SingleUse: w.chance(0.7), Mints: mints, Transports: transport,
	}}
	if w.chance(0.25) {
		d.Lock = &creq.Lock{Kind: lock.P2PK, Data: publicOf(0)}
	}
	d.text, d.once, w.payees.demands[d.ID] = must(d.EncodeA()), d.SingleUse, d
	return d
}

func (w *world) anyTransport() creq.Transport {
	post := creq.Transport{Type: creq.Post, Target: "https://" + payeeHost + "/pay"}
	return pick(w, post, post, creq.Transport{Type: creq.Nostr, Target: "nprofile1qqsrhuxx8l9ex335q7he0f09aej04zpazpl0ne2cgukyawd24mayt8g2lcy6q"})
}

func (t *tab) payRequest() {
	d := t.newDemand([]string{t.url}, t.anyTransport())
	t.repeatedly(func(t *tab) {
		text := pick(t.world, d.text, d.text, must(d.EncodeB()))
		t.call("payRequest", machine.Job{PayRequest: &machine.PayRequest{Text: text}}, func(paid machine.Result) {
			// The user takes it back, thinks again, and pays once more.
			if t.chance(0.15) {
				t.call("reclaim", machine.Job{Reclaim: &machine.Reclaim{ID: paid.Operation.ID}}, nil)
				t.after(t.between(0, second), func() { t.call("payRequest", machine.Job{PayRequest: &machine.PayRequest{Text: text}}, nil) })
			}
		})
	})
}

func (w *world) takePayload(call machine.Call) (status int) {
	payload := must(creq.DecodePayload(call.Body))
	d := w.payees.demands[payload.ID]
	w.require(d != nil && d.Transports[0].Target == call.URL && (call.Via != nil) == (d.Transports[0].Type != creq.Post), "a payment for %q goes to %s", payload.ID, call.URL)
	return w.siteAt(payload.Token.Mint).takePayment(d, payload.Token.Proofs)
}

// takePayment is a payee that redeems at once or later, and leaves it to the payer to pay only once.
func (m *site) takePayment(d *demand, proofs []ecash.Proof) (status int) {
	m.require(slices.Contains(d.Mints, m.url) && m.worthOf(proofs) >= d.Amount, "%s asks for %d, and gets %d of %s", d.ID, d.Amount, m.worthOf(proofs), m.url)
	for _, p := range proofs {
		m.require(d.Lock == nil || lock.Meets(p.Secret, *d.Lock), "%s gets a proof without its lock", d.ID)
	}
	if d.shown = append(d.shown, proofs[0].Secret); d.refuses || !m.isRedeemable(proofs) {
		return http.StatusBadRequest
	}
	m.after(m.between(0, pick[int64](m.world, 0, 0, 3*second, 5*minute)), func() {
		if m.climate.stormy && m.isRedeemable(proofs) {
			m.redeem(proofs)
			d.taken++
			m.require(d.taken == 1 || !d.once, "%s was paid twice", d.ID)
			m.seen[map[bool]string{true: "fetch paid", false: "request paid"}[d.Transports == nil]]++
		}
	})
	return http.StatusOK
}

// worthOf is what proofs bring after the mint's fee.
func (m *site) worthOf(proofs []ecash.Proof) amount.Amount {
	var ppk uint64
	for _, k := range m.mint.Keysets() {
		for _, p := range proofs {
			if p.ID == k.ID {
				ppk += k.FeePPK
			}
		}
	}
	return total(proofs) - min(total(proofs), keyset.Fee(ppk))
}

func (t *tab) fetchPaid() {
	d := t.newDemand([]string{t.url})
	d.once = false
	t.fetch(d, d.Amount-pick[amount.Amount](t.world, 0, 0, 0, 0, 1), 3, "")
}

// fetch is js/src/wallet/fetch-paid.ts, and an app that tries again when it gets no answer. out is the send that may have reached the server.
func (t *tab) fetch(d *demand, most amount.Amount, tries int, out string) {
	job := &machine.PayRequest{Text: d.text, Fetch: d.ID, MaxAmount: most}
	t.call("fetchPaid", machine.Job{PayRequest: job}, func(paid machine.Result) {
		e := t.history[paid.Operation.ID]
		proofs := t.user.tokens[e.ID]
		t.require(e.Order.Amount <= most, "a fetch for at most %d pays %d", most, e.Order.Amount)
		t.require(must(token.Decode(paid.Operation.Token)).Proofs[0].Secret == proofs[0].Secret, "a fetch is given another token than its entry's")
		// A spent token is kept for a day, by the device's clock.
		if earlier := t.history[out]; earlier != nil && earlier != e && !(earlier.Status == books.Done && t.climate.wrongClocks) {
			isTakenBack := func(other *books.Entry) bool { return other.SendID == out }
			t.require(len(t.entries(isTakenBack)) > 0, "%s gets a second token while its first has had no answer", d.ID)
		}
		t.reachPayee(func() (int, string) { return t.takePayment(d, proofs), "" }, func(status int, _ string) {
			if status != 0 {
				t.call("delivered", machine.Job{Delivered: &machine.Delivered{ID: e.ID, Status: status}}, nil)
			}
			if tries > 1 && (status == 0 || status > http.StatusBadRequest) {
				t.after(t.between(0, minute), func() { pick(t.world, t.tabs...).fetch(d, most, tries-1, e.ID) })
			}
		})
	})
}

// reclaimUndelivered requires a token to be with its payee if the history says so, and else to come back.
func (d *device) reclaimUndelivered() {
	for _, e := range d.entries(func(e *books.Entry) bool { return e.Stage == books.Handed && e.Parcel != nil }) {
		hasArrived := slices.Contains(d.payees.demands[e.RequestID].shown, e.Held[0].Secret)
		d.require(e.Undelivered || hasArrived, "send %s is shown as delivered, and its payee has not seen it", e.ID)
		if e.Undelivered && e.Order.Lock == nil && d.isRedeemable(e.Held) {
			d.await(machine.Job{Reclaim: &machine.Reclaim{ID: e.ID}})
			d.require(d.history[e.ID].Status == books.Reclaimed, "send %s was not delivered, and does not come back", e.ID)
			d.seen["undelivered reclaimed"]++
		}
	}
}

// auditRequests requires a request for single use to have one payment, whoever made the request.
func (w *world) auditRequests() {
	out := map[string]int{}
	for _, m := range w.sites {
		for _, e := range m.allEntries(books.Send) {
			// A twin may have spent a token that it found in a restore.
			if d := w.payees.demands[e.RequestID]; d != nil && d.once && !w.climate.twins && (e.Status == books.Pending || e.Status == books.Done) {
				out[d.ID]++
				w.require(out[d.ID] == 1, "%s has two tokens out or redeemed", d.ID)
			}
		}
	}
	for _, a := range w.asked {
		a.audit()
	}
}
