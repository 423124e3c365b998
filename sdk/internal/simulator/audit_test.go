//go:build !js

package simulator

import (
	"slices"

	"nutveil/sdk/amount"
	"nutveil/sdk/ecash"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/machine"
	"nutveil/sdk/keys"
)

// What must hold once the faults have stopped.

func (d *device) isUnderWay(e *books.Entry) bool {
	if isReusable(e) && e.Stage == books.Unpaid {
		return d.hasUnminted(e)
	}
	return e.Stage != "" && e.Stage != books.Handed && e.Stage != books.Unpaid && e.Stage != books.Lapsed
}

// calm ends the faults, and leaves the wallets to themselves until nothing is under way.
func (w *world) calm() {
	w.log("the faults stop")
	w.climate.stormy = false
	for _, d := range w.allDevices() {
		d.pool.copied = 0
	}
	// A transfer that is just beginning must not stay with Lightning for good.
	for _, m := range w.sites {
		m.control("configure", object{"incoming": "paid"})
	}
	w.sites[0].unstick()
	// By then every late request has landed, every invoice has its fate, and every quote has lapsed.
	w.pass(90 * minute)
	for _, d := range w.allDevices() {
		for hours := 0; len(d.entries(d.isUnderWay)) > 0; hours++ {
			w.require(hours < 6, "%s has not ended %.900s", d.name, toJSON(d.entries(d.isUnderWay)[0]))
			w.pass(hour)
		}
	}
}

func (w *world) allDevices() (devices []*device) {
	for _, p := range w.profiles {
		devices = append(devices, p.wallets...)
	}
	return devices
}

// attempt runs a call to its end.
func (d *device) attempt(job machine.Job) machine.Output {
	var end *machine.Output
	t := &tab{device: d, label: d.name}
	t.start(machine.Input{Job: &job}, func(out machine.Output) { end = &out })
	for end == nil {
		d.pass(second)
	}
	return *end
}

// await requires it to succeed.
func (d *device) await(job machine.Job) machine.Result {
	end := d.attempt(job)
	d.require(end.Failure == nil, "with no faults, %s failed: %v", toJSON(job), end.Failure)
	return *end.Result
}

func (w *world) audit(keyring *keys.Keyring) {
	for _, d := range w.allDevices() {
		d.await(machine.Job{Resume: &machine.Resume{}})
		d.auditLocks()
		d.reviveClosed()
		d.reclaimUndelivered()
	}
	if len(w.sites) > 1 && !w.climate.twins {
		w.sites[0].devices[0].payInCalm()
	}
	for _, d := range w.allDevices() {
		// Nothing but a restore tells a device of all that its twin has done.
		if w.climate.twins {
			d.await(machine.Job{Restore: &machine.Restore{Gap: defaultGap}})
		}
		// An upkeep that began now would leave the books in mid-air.
		for _, t := range d.tabs {
			t.dead = true
		}
		for slices.ContainsFunc(d.tabs, func(t *tab) bool { return len(t.runners) > 0 }) {
			w.pass(second)
		}
	}
	for _, d := range w.allDevices() {
		if w.climate.twins {
			d.await(machine.Job{Restore: &machine.Restore{Gap: defaultGap}})
		}
		d.auditHoldings()
	}
	w.auditPayments()
	w.auditRequests()
	w.auditPreviews()
	for _, m := range w.sites {
		m.auditTopUps()
		m.auditReusables()
		m.auditTransfers()
		if !w.climate.twins {
			m.devices[0].auditHistory()
		}
	}
	// What a search with other wallets' gap finds, a default one finds too.
	for _, fresh := range w.newProfile("new", keyring).wallets {
		found := fresh.await(machine.Job{Restore: &machine.Restore{Gap: otherWalletsGap}}).Found
		w.require(found.Pending == 0 && found.Skipped == nil, "a restore gave %s", toJSON(found))
		fresh.auditHoldings()
	}
}

const defaultGap, otherWalletsGap = 1000, 300

// auditHoldings requires the purse, the tokens that are out and others' tokens to be all that the
// mint owes, keyset by keyset. A device also counts as its own what another with the seed has sent.
func (d *device) auditHoldings() {
	for id, reserved := range fromJSON[books.Purse](d.store[d.place.Wallet+"purse"]).Open {
		d.require(reserved == 0, "%s keeps %d reserved for %s", d.name, reserved, id)
	}
	var held []ecash.Proof
	for _, coin := range d.coins() {
		if held = append(held, coin.Proof); !d.hasExpired([]ecash.Proof{coin.Proof}) {
			d.require(len(d.unspent([]ecash.Proof{coin.Proof})) == 1, "%s counts a proof of %d that is not unspent", d.name, coin.Amount)
		}
	}
	for _, e := range d.entries(func(e *books.Entry) bool { return e.Stage == books.Handed }) {
		if e.Order.Lock == nil {
			held = append(held, d.unspent(e.Held)...)
		}
	}
	for _, gift := range slices.Concat(d.user.gifts, d.user.locked) {
		held = append(held, d.unspent(gift)...)
	}
	owed, counted := map[string]amount.Amount{}, map[string]bool{}
	for _, p := range held {
		d.require(!counted[p.Secret] || d.climate.twins, "%s counts a proof twice", d.name)
		if !counted[p.Secret] {
			owed[p.ID] += p.Amount
		}
		counted[p.Secret] = true
	}
	for _, k := range d.mint.Keysets() {
		// cdk does not restore an expired keyset.
		if !k.Expired || len(d.devices) == 1 && d == d.devices[0] {
			d.require(k.Unspent.Uint64() == uint64(owed[k.ID]), "the mint owes %v in keyset %.10s, and %s accounts for %d", k.Unspent, k.ID, d.name, owed[k.ID])
		}
	}
}

func (m *site) allEntries(kind books.Kind) (entries []*books.Entry) {
	for _, d := range m.devices {
		entries = append(entries, d.entries(func(e *books.Entry) bool { return e.Kind == kind })...)
	}
	return entries
}

// slowestTime is the earliest that a wallet takes the mint's time to be.
func (m *site) slowestTime() int64 {
	slowest := m.now
	for _, d := range m.devices {
		slowest = min(slowest, m.now+d.clockError+fromJSON[books.Traits](d.store[d.place.Mint+"traits"]).Skew)
	}
	return slowest
}

func (m *site) auditTopUps() {
	for _, e := range m.allEntries(books.Mint) {
		if e.Quote.Method != "" {
			continue
		}
		quote, _ := m.mint.MintQuote(e.Quote.ID)
		m.require((quote.Issued > 0) == (e.Status == books.Done), "top-up %s is %s, and the mint has issued %d", e.ID, e.Status, quote.Issued)
		m.require(quote.Paid == 0 || quote.Issued > 0, "top-up %s is paid and was not minted", e.ID)
		// The audit's own preview may just have had an invoice made, and a clock that was set back delays the end.
		m.require(e.Status != books.Pending || e.Quote.Expiry*second > m.slowestTime(), "top-up %s is still pending after its expiry", e.ID)
	}
}

// auditHistory requires each token's entry to tell what became of it, and all entries to add up to the balance.
func (d *device) auditHistory() {
	var gained, spent, fees, dust amount.Amount
	for _, e := range d.entries(nil) {
		fees += e.Fee
		proofs := d.user.tokens[e.ID]
		left := len(d.unspent(proofs))
		taken := len(slices.DeleteFunc(slices.Clone(proofs), func(p ecash.Proof) bool { return !d.user.taken[p.Secret] }))
		switch {
		case e.Kind == books.Send && e.Status == books.Failed:
			d.require(proofs == nil, "send %s failed, and has made a token", e.ID)
			spent += e.Fee
		case e.Kind == books.Send:
			d.require((e.Status == books.Pending) == (left > 0), "send %s is %s with %d proofs unspent", e.ID, e.Status, left)
			d.require(e.Status != books.Reclaimed || taken < len(proofs), "send %s was redeemed, and is shown as reclaimed", e.ID)
			d.require(total(proofs) == e.Amount, "send %s shows %d for a token of %d", e.ID, e.Amount, total(proofs))
			spent += e.Amount + e.Fee
		case e.Kind == books.Melt && e.Status == books.Done:
			spent += e.Amount + e.Fee
		case e.Kind == books.Melt || e.Kind == books.Renew:
			spent += e.Fee
		case e.Status == books.Done:
			// A token that is worth less than its fee gains 0, and the rest of the fee comes out of the balance.
			if gained += e.Amount; e.Amount == 0 {
				dust += e.Fee
			}
		}
	}
	balance := books.Total(d.coins())
	d.require(gained-spent-balance <= dust, "the history adds up to %d - %d, and the balance is %d", gained, spent, balance)
	b := d.mint.Books("sat")
	charged := b.InputFees.Uint64() + b.LightningFees.Uint64() + b.Overpaid.Uint64()
	d.require(uint64(fees) == charged, "the history shows fees of %d, and the mint took %d", fees, charged)
}
