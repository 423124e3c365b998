//go:build !js

package simulator

import (
	"nutveil/sdk/amount"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/machine"
)

// The wallet's own offers and addresses, which are paid many times, and minting in batches.

func isReusable(e *books.Entry) bool { return e.Quote != nil && e.Quote.Totals != nil }

func (d *device) hasUnminted(e *books.Entry) bool {
	quote, _ := d.mint.MintQuote(e.Quote.ID)
	return quote.Paid > quote.Issued
}

func (t *tab) openReusable() {
	job := &machine.CreateMintQuote{Method: pick(t.world, "bolt12", "onchain")}
	if job.Method == "bolt12" && t.chance(0.5) {
		job.Amount = t.amountUpTo(300)
	}
	t.call("openReusable", machine.Job{CreateMintQuote: job}, func(made machine.Result) {
		for range t.between(0, 4) {
			t.after(t.between(0, pick[int64](t.world, 3*second, 20*second, 10*minute)), func() { t.deposit(made.Quote.ID, made.Quote.Expiry) })
		}
		if t.chance(0.6) {
			t.repeatedly(func(t *tab) { t.call("mint", machine.Job{Mint: &machine.Mint{QuoteID: made.Quote.ID}}, nil) })
		}
		// With twins, both may then mint from it.
		if other := pick(t.world, pick(t.world, t.devices...).tabs...); other.device != t.device {
			other.call("recoverQuote", machine.Job{RecoverQuote: &machine.RecoverQuote{QuoteID: made.Quote.ID, Method: job.Method, Gap: 100}}, nil)
		}
	})
}

// deposit has someone pay an offer or address. Often it is the same amount, which makes the same outputs.
func (m *site) deposit(id string, expiry int64) {
	quote, _ := m.mint.MintQuote(id)
	if value := max(quote.Amount, uint64(pick(m.world, 20, m.amountUpTo(500)))); m.climate.stormy && (expiry == 0 || m.now < expiry*second) {
		m.control("pay", object{"quote": id, "amount": value})
		m.log("someone pays %d to %s", value, id[len(id)-4:])
	}
}

// tendReusable closes one, or waits for its next payment, which opens a closed one again.
func (t *tab) tendReusable() {
	all := t.entries(isReusable)
	if len(all) == 0 {
		t.openReusable()
		return
	}
	e := pick(t.world, all...)
	if t.chance(0.6) {
		t.after(t.between(0, 2*second), func() { t.deposit(e.Quote.ID, e.Quote.Expiry) })
	}
	if e.Stage != "" && t.chance(0.7) {
		t.call("reclaim", machine.Job{Reclaim: &machine.Reclaim{ID: e.ID}}, func(result machine.Result) {
			if result.Operation.Status != books.Pending {
				t.seen["closed"]++
			}
		})
		return
	}
	t.call("mint", machine.Job{Mint: &machine.Mint{QuoteID: e.Quote.ID}}, nil)
}

// mintBatch makes some quotes of one method, has most of them paid, and mints them together.
func (t *tab) mintBatch() {
	method, count := pick(t.world, "bolt11", "bolt11", "bolt12", "onchain"), int(t.between(2, 3))
	var ids []string
	for range count {
		job := &machine.CreateMintQuote{Method: method}
		if method == "bolt11" {
			job.Amount = t.amountUpTo(500)
		}
		t.call("openReusable", machine.Job{CreateMintQuote: job}, func(made machine.Result) {
			if ids = append(ids, made.Quote.ID); t.chance(0.85) {
				t.deposit(made.Quote.ID, made.Quote.Expiry)
			}
			if len(ids) == count {
				t.repeatedly(func(t *tab) {
					turn := t.between(0, int64(count)-1)
					t.call("mintBatch", machine.Job{MintBatch: &machine.MintBatch{QuoteIDs: append(ids[turn:count:count], ids[:turn]...)}}, nil)
				})
			}
		})
	}
}

// reviveClosed looks again at what the user closed before its last payment. Some looks may be stale.
func (d *device) reviveClosed() {
	for _, e := range d.entries(isReusable) {
		for looks := 0; d.hasUnminted(e); looks++ {
			d.require(looks < 4, "%s does not mint what was paid to %s", d.name, e.ID)
			d.await(machine.Job{Resume: &machine.Resume{ID: e.ID}})
			if d.history[e.ID].Stage == "" {
				d.await(machine.Job{Visit: &machine.Visit{ID: e.ID, Intent: machine.Revive}})
				d.seen["revived"]++
			}
		}
	}
}

// auditReusables requires all that was paid to be minted, and shown in receipts.
func (m *site) auditReusables() {
	entries, receipts := m.allEntries(books.Mint), map[string]amount.Amount{}
	for _, e := range entries {
		if e.Quote.Method != "" && !isReusable(e) {
			m.require(e.Status == books.Done && e.Amount > 0, "receipt %s is %s for %d", e.ID, e.Status, e.Amount)
			if m.seen["receipt"]++; receipts[e.Quote.ID] > 0 {
				m.seen["paid again"]++
			}
			receipts[e.Quote.ID] += e.Amount
		}
	}
	for _, e := range entries {
		if quote, _ := m.mint.MintQuote(e.Quote.ID); isReusable(e) {
			m.require(quote.Paid == quote.Issued, "%s was paid %d, and has issued %d", e.ID, quote.Paid, quote.Issued)
			m.require(m.climate.twins || uint64(receipts[e.Quote.ID]) == quote.Paid, "%s was paid %d, and its receipts show %d", e.ID, quote.Paid, receipts[e.Quote.ID])
		}
	}
}
