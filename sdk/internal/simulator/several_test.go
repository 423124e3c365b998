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

// beyondOneMint is an amount that the richest mint lacks, and all together most often have.
func (d *device) beyondOneMint() amount.Amount {
	var richest, all amount.Amount
	for _, each := range d.wallets {
		held := books.Total(each.coins())
		richest, all = max(richest, held), all+held
	}
	return richest + amount.Amount(d.between(1, int64(all-richest)*9/10+1))
}

func (t *tab) payFromAny() {
	value := pick(t.world, t.amountUpTo(300), t.beyondOneMint())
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

// payInCalm requires a preview to be payable when nothing gets in its way.
func (d *device) payInCalm() {
	for _, m := range d.sites {
		// A bound that the wallet has yet to learn would make it dearer.
		m.control("configure", object{"incoming": "paid", "maxItems": 1000})
	}
	millisats := d.beyondOneMint()*1000 - pick[amount.Amount](d.world, 0, 300)
	text := fromJSON[string](d.control("invoice", object{"amount": millisats, "unit": "msat"}))
	d.payees.bills = append(d.payees.bills, bill{"invoice", text, millisats})
	end := d.attempt(machine.Job{PreviewPay: &machine.PreviewPay{Destination: machine.Destination{Text: text}, Mints: d.urls()}})
	if end.Failure != nil {
		d.require(end.Failure.Code == "insufficient-funds", "with no faults, a preview failed: %v", end.Failure)
		return
	}
	p := &preview{Proposal: *end.Result.Proposal, by: d, at: d.now}
	d.previews = append(d.previews, p)
	for i, part := range d.await(machine.Job{Pay: &machine.Pay{Proposal: p.Proposal}}).Operations {
		part = *d.walletAt(p.Parts[i].From).await(machine.Job{Watch: &machine.Watch{ID: part.ID}}).Operation
		d.require(part.Status == books.Done, "with no faults, a part of %s is %s", toJSON(p.Proposal), part.Status)
	}
	d.seen["paid in calm"]++
	// The top-ups that the preview made and did not use must lapse.
	d.pass(2 * hour)
	for _, each := range d.wallets {
		each.await(machine.Job{Resume: &machine.Resume{}})
	}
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
