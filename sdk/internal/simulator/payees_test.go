//go:build !js

package simulator

import (
	"net/http"
	"slices"
	"strconv"
	"strings"

	"nutveil/sdk/amount"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/machine"
)

// Invoices, offers, addresses and Lightning addresses that the user pays.

// payees are those whom the user pays.
type payees struct {
	bills []bill
	// stuck are those whose pending payments end only after the faults have.
	stuck []string
	// demands are their payment requests, by id.
	demands map[string]*demand
}

// bill is something that the user means to pay once, with that many millisats.
type bill struct {
	kind, text string
	millisats  amount.Amount
}

const payeeHost = "payee.example"

// newDestination is a new one each time, so that any second payment of it is a fault.
func (m *site) newDestination(value amount.Amount) machine.Destination {
	whole, uneven := value*1000, value*1000+pick[amount.Amount](m.world, 0, 0, 500)
	switch kind := pick(m.world, "invoice", "invoice", "invoice", "invoice", "amountless", "offer", "address", "lightning-address"); {
	case kind == "amountless":
		return machine.Destination{Text: m.newBill(kind, "invoice", object{}, whole), Amount: value}
	case kind == "offer" && m.chance(0.5):
		return machine.Destination{Text: m.newBill(kind, kind, object{"amount": uneven, "unit": "msat"}, uneven)}
	case kind == "offer" || kind == "address":
		return machine.Destination{Text: m.newBill(kind, kind, object{}, whole), Amount: value}
	case kind == "lightning-address":
		return machine.Destination{Text: "alice@" + payeeHost, Amount: value}
	}
	return machine.Destination{Text: m.newBill("invoice", "invoice", object{"amount": uneven, "unit": "msat"}, uneven)}
}

func (m *site) newBill(kind, call string, order object, millisats amount.Amount) string {
	order["outcome"] = pick(m.world, "paid", "paid", "failed", "pending")
	text := fromJSON[string](m.control(call, order))
	m.payees.bills = append(m.payees.bills, bill{kind, text, millisats})
	m.settleLater(text)
	return text
}

// settleLater ends a pending payment. One that fails now may pass later.
func (m *site) settleLater(text string) {
	if m.climate.sticks && m.chance(0.3) {
		m.payees.stuck = append(m.payees.stuck, text)
		return
	}
	m.after(m.between(second, pick[int64](m.world, 10*second, 20*minute)), func() {
		m.control("settle", object{"invoice": text, "outcome": pick(m.world, "paid", "paid", "failed")})
	})
}

// unstick ends, days later, the payments that are stuck on their way.
func (m *site) unstick() {
	if m.climate.sticks {
		m.pass(2 * day)
	}
	for _, text := range m.payees.stuck {
		if truth, _ := m.mint.Invoice(text); truth.State == "PENDING" {
			m.seen["stuck for days"]++
		}
		m.control("settle", object{"invoice": text, "outcome": pick(m.world, "paid", "paid", "failed")})
	}
}

// serveAsPayee answers for a Lightning address, which at times asks for more than it was told, and takes payments of requests.
func (m *site) serveAsPayee(call machine.Call) (status int, body string) {
	if call.Body != "" {
		return m.takePayload(call), ""
	}
	_, asked, isCallback := strings.Cut(call.URL, "https://"+payeeHost+"/invoice?amount=")
	if !isCallback {
		m.require(call.URL == "https://"+payeeHost+"/.well-known/lnurlp/alice", "the wallet asks %s", call.URL)
		return http.StatusOK, toJSON(object{"tag": "payRequest", "callback": "https://" + payeeHost + "/invoice", "minSendable": 1000, "maxSendable": 1 << 30, "metadata": "[]"})
	}
	millisats := amount.Amount(must(strconv.ParseUint(asked, 10, 64)))
	order := object{"amount": millisats + pick[amount.Amount](m.world, 0, 0, 0, 0, 1, 5000), "unit": "msat"}
	return http.StatusOK, toJSON(object{"pr": m.newBill("lightning-address", "invoice", order, millisats)})
}

// meltsOf lists the entries at all mints that pay, or have tried to pay, each text.
func (w *world) meltsOf() map[string][]*books.Entry {
	melts := map[string][]*books.Entry{}
	for _, m := range w.sites {
		for _, e := range m.allEntries(books.Melt) {
			melts[e.Quote.Request] = append(melts[e.Quote.Request], e)
		}
	}
	return melts
}

// auditPayments requires the history to show just the payments that were made, each once and of the amount meant.
func (w *world) auditPayments() {
	melts := w.meltsOf()
	for _, b := range w.payees.bills {
		truth, _ := w.sites[0].mint.Invoice(b.text)
		var made, shown []string
		for _, payment := range truth.Payments {
			if payment.State == "PAID" {
				made = append(made, payment.Quote)
			}
		}
		for _, e := range melts[b.text] {
			if e.Status == books.Done {
				shown = append(shown, e.Quote.ID)
			}
		}
		slices.Sort(made)
		slices.Sort(shown)
		w.require(truth.TimesPaid <= 1 && slices.Equal(made, shown), "%s %.16s was paid %d times, by %v, and the history shows %v", b.kind, b.text, truth.TimesPaid, made, shown)
		w.require(truth.PaidMsat.Uint64() == uint64(truth.TimesPaid)*uint64(b.millisats), "%s %.16s got %v millisats, not %d", b.kind, b.text, truth.PaidMsat, b.millisats)
		w.seen["paid "+b.kind] += truth.TimesPaid
	}
}
