//go:build !js

package simulator

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/creq"
	"nutveil/sdk/internal/machine"
	"nutveil/sdk/keys"
	"nutveil/sdk/mint"
	"nutveil/sdk/wallet"
)

// profile is a browser profile: a store, locks and a clock, shared by its tabs and all their mints.
type profile struct {
	store   books.Records
	locks   map[string][]*runner
	deriver *machine.Deriver
	// clockError is how far its clock is ahead.
	clockError int64
	wallets    []*device
}

// device is a profile's wallet at one mint, with its pool of BATs.
type device struct {
	*site
	*profile
	name string
	tabs []*tab
	info mint.Info
	pool pool
	// history is each entry as it was last committed.
	history map[string]*books.Entry
	// ownRequests are the times of the requests that it has made of its own accord.
	ownRequests []int64
}

func (w *world) newProfile(name string, keyring *keys.Keyring) *profile {
	p := &profile{store: books.Records{}, locks: map[string][]*runner{}, deriver: machine.NewDeriver(keyring)}
	for _, m := range w.sites {
		d := &device{site: m, profile: p, name: name + m.tag, history: map[string]*books.Entry{}}
		d.loadInfo()
		p.wallets = append(p.wallets, d)
	}
	return p
}

func (d *device) loadInfo() {
	_, reply := d.serve(machine.Call{Path: "/v1/info"}, "")
	d.info = must(mint.ParseInfo(reply, false))
}

// step is the host's half of one step: it lends records until the machine has enough, and commits.
func (d *device) step(in machine.Input, reads []string, spansMints bool) machine.Output {
	in.Setting = machine.Setting{Mint: d.url, Unit: "sat", Place: d.place, Info: d.info, LockedOut: d.pool.isLockedOut(d.now), Transports: []string{creq.Nostr}}
	if spansMints {
		in.Setting = machine.Setting{Unit: "sat", Place: books.Place{Mint: "M/", Wallet: "W/"}}
	}
	place := in.Setting.Place
	in.Now, in.Entropy, in.Records = d.now+d.clockError, fmt.Sprint(d.random.Uint64()), books.Records{}
	for need := append(reads, place.Wallet+"purse", place.Wallet+"terms", place.Mint+"traits"); ; {
		for _, key := range need {
			if in.Records[key] = d.store[key]; in.Records[key] == nil {
				in.Records[key] = []byte("null")
			}
		}
		attempt := in
		if in.Job != nil {
			// A job notes its progress in itself, and the real host's is parsed anew for each attempt.
			attempt.Job = fromJSON[*machine.Job]([]byte(toJSON(in.Job)))
		}
		out := machine.Step(d.deriver, attempt)
		if need = out.Need; need == nil {
			d.commit(out.Changes)
			return out
		}
	}
}

func (d *device) commit(changes books.Records) {
	for _, key := range slices.Sorted(maps.Keys(changes)) {
		value := changes[key]
		switch {
		case strings.HasPrefix(key, d.place.Wallet+"entry/"):
			d.checkEntry(fromJSON[*books.Entry](value))
		case strings.HasPrefix(key, "counter/"):
			old, counter := fromJSON[books.Counter](d.store[key]), fromJSON[books.Counter](value)
			d.require(counter.Next >= old.Next && counter.Signed >= old.Signed, "a counter fell from %v to %v", old, counter)
		}
		if d.store[key] = value; string(value) == "null" {
			delete(d.store, key)
		}
	}
	if changes[d.place.Wallet+"purse"] != nil || changes[d.place.Wallet+"terms"] != nil {
		for _, t := range d.tabs {
			t.tickSoon()
		}
	}
}

// entries lists the history, oldest first.
func (d *device) entries(wanted func(*books.Entry) bool) (entries []*books.Entry) {
	for _, id := range slices.Sorted(maps.Keys(d.history)) {
		if wanted == nil || wanted(d.history[id]) {
			entries = append(entries, d.history[id])
		}
	}
	return entries
}

// coins reads the purse through its index, and requires the stored proofs to be just those.
func (d *device) coins() []wallet.Coin {
	if d.store[d.place.Wallet+"purse"] == nil {
		return nil
	}
	b := books.Open(d.place, d.store)
	coins, stored := b.Peek(b.Piles()), 0
	for key := range d.store {
		if strings.HasPrefix(key, d.place.Wallet+"proof/") {
			stored++
		}
	}
	d.require(stored == len(coins), "%s stores %d proofs, and its purse lists %d", d.name, stored, len(coins))
	return coins
}
