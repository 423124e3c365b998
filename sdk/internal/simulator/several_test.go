//go:build !js

package simulator

import (
	"slices"

	"nutveil/sdk/amount"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/machine"
)

// What spans mints: transfers, and payments from whichever mints can make them.

func (t *tab) transfer() {
	others := slices.DeleteFunc(t.urls(), func(url string) bool { return url == t.url })
	leg := machine.Leg{From: t.url, To: pick(t.world, others...), Amount: t.amountUpTo(300)}
	t.call("transfer", machine.Job{Transfer: &machine.Transfer{Leg: leg}}, func(moved machine.Result) {
		arrival := t.walletAt(leg.To).history[moved.Operation.ID]
		t.require(moved.Operation.Status != books.Done || arrival.Status == books.Done, "transfer %s is reported done, and its arrival is %s", arrival.ID, arrival.Status)
	})
}

// preview is a proposal that the user has accepted.
type preview struct {
	machine.Proposal
	by *device
	at int64
	// demand is set for a payment request, and sends lists the entries that Pay has named for it.
	demand *demand
	sends  []string
}

func (t *tab) payFromAny() {
	var richest, all amount.Amount
	for _, d := range t.wallets {
		held := books.Total(d.coins())
		richest, all = max(richest, held), all+held
	}
	value := t.amountUpTo(300)
	if t.chance(0.55) {
		value = richest + amount.Amount(t.between(1, int64(all-richest)*2/3+1))
	}
	if t.chance(0.8) {
		t.previewAndPay(t.newDestination(value), nil)
		return
	}
	// A second preview may choose another mint.
	d := t.newDemand(t.urls()[t.between(0, 1):], t.anyTransport())
	t.repeatedly(func(t *tab) { t.previewAndPay(machine.Destination{Text: d.text}, d) })
}

func (t *tab) previewAndPay(to machine.Destination, d *demand) {
	job := &machine.PreviewPay{Destination: to, Mints: t.urls()}
	began := t.now
	t.call("previewPay", machine.Job{PreviewPay: job}, func(made machine.Result) {
		p := &preview{Proposal: *made.Proposal, by: t.device, at: began, demand: d}
		t.previews = append(t.previews, p)
		t.log("%s is offered %s", t.label, toJSON(p.Proposal))
		t.repeatedly(func(t *tab) {
			t.call("pay", machine.Job{Pay: &machine.Pay{Proposal: p.Proposal}}, func(paid machine.Result) {
				if id := paid.Operations[0].ID; d != nil && !slices.Contains(p.sends, id) {
					p.sends = append(p.sends, id)
				}
			})
		})
	})
}

// auditPreviews requires each to be paid once at most, whole, and for no more than it said.
func (w *world) auditPreviews() {
	for _, p := range w.previews {
		if p.demand != nil {
			p.auditEcash()
			continue
		}
		var fees amount.Amount
		parts, isSteady := 0, true
		for _, leg := range slices.Concat(p.Transfers, p.Parts) {
			d := p.by.walletAt(leg.From)
			done := d.entries(func(e *books.Entry) bool {
				return e.Kind == books.Melt && e.Quote.ID == leg.QuoteID && e.Status == books.Done
			})
			w.require(len(done) <= 1, "preview %s was paid twice by %s", p.ID, leg.From)
			for _, e := range done {
				// A keyset that retires during a payment can take its change with it.
				if fees, isSteady = fees+e.Fee, isSteady && d.rotatedAt < p.at; leg.To == "" {
					parts++
				}
			}
		}
		w.require(parts == 0 || parts == len(p.Parts), "preview %s was paid in %d of its %d parts", p.ID, parts, len(p.Parts))
		w.require(fees <= p.MaxFee || !isSteady, "preview %s cost %d, and said at most %d", p.ID, fees, p.MaxFee)
		switch {
		case parts > 1:
			w.seen["paid in parts"]++
		case parts == 1 && len(p.Transfers) > 0:
			w.seen["paid after transfers"]++
		case parts == 1:
			w.seen["paid whole"]++
		}
	}
}

func (p *preview) auditEcash() {
	d, paid := p.by.walletAt(p.Parts[0].From), 0
	for _, id := range p.sends {
		if e := d.history[id]; e != nil && d.user.taken[d.user.tokens[id][0].Secret] {
			paid++
			d.seen["paid in ecash"]++
			// A request for single use may have been paid by another preview, at that one's price.
			d.require(e.Amount+e.Fee <= p.Amount+p.MaxFee || p.demand.SingleUse, "preview %s cost %d, and said at most %d", p.ID, e.Amount+e.Fee, p.Amount+p.MaxFee)
		}
	}
	d.require(paid <= 1, "preview %s was paid twice", p.ID)
}

// auditTransfers requires what has left one mint to have arrived at the other, and nothing else to have moved.
func (m *site) auditTransfers() {
	for _, d := range m.devices {
		for _, e := range d.entries(func(e *books.Entry) bool { return e.Tie != nil && e.Tie.Role == books.Departure }) {
			to := d.walletAt(e.Tie.Mint)
			arrival := to.history[e.ID]
			truth, _ := m.mint.Invoice(e.Quote.Request)
			if e.Status == books.Done {
				m.require(truth.TimesPaid == 1 && arrival.Status == books.Done && arrival.Amount == e.Amount, "transfer %s was paid %d times, and its arrival is %s", e.ID, truth.TimesPaid, arrival.Status)
				m.seen["transfer arrived"]++
			} else {
				m.require(truth.TimesPaid == 0 && arrival.Status == books.Failed, "transfer %s is %s, was paid %d times, and its arrival is %s", e.ID, e.Status, truth.TimesPaid, arrival.Status)
				m.seen["transfer failed"]++
			}
		}
	}
}
