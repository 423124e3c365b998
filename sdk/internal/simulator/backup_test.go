//go:build !js

package simulator

import (
	"maps"
	"slices"
	"strings"

	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/machine"
	"nutveil/sdk/keys"
	"nutveil/sdk/wallet"
)

// backup is the first device's records at the moment when it had the most requests under way.
type backup struct {
	records  books.Records
	requests int
}

func (w *world) considerBackup() {
	p, requests := w.profiles[0], 0
	for _, d := range p.wallets {
		requests += len(d.entries(func(e *books.Entry) bool { return e.Request != nil }))
	}
	if requests >= w.backup.requests {
		w.backup = backup{maps.Clone(p.store), requests}
	}
}

func (b backup) under(prefix string, kinds ...string) books.Records {
	records := books.Records{}
	for key, value := range b.records {
		if rest, is := strings.CutPrefix(key, prefix); is && slices.ContainsFunc(kinds, func(kind string) bool { return strings.HasPrefix(rest, kind) }) {
			records[rest] = value
		}
	}
	return records
}

// auditBackup imports that old backup into a new device, at times after a restore. The device must
// then account for all the money, and nothing may have been paid.
func (w *world) auditBackup(keyring *keys.Keyring) {
	restoresFirst := w.chance(0.3)
	for _, d := range w.newProfile("imported", keyring).wallets {
		if d.await(machine.Job{LoadKeysets: &machine.LoadKeysets{}}); restoresFirst {
			d.await(machine.Job{Restore: &machine.Restore{Gap: otherWalletsGap}})
		}
		melted := d.mint.Books("sat").Melted.String()
		d.importBackup()
		for hours := 0; len(d.entries(d.isUnderWay)) > 0; hours++ {
			w.require(hours < 6, "%s has not ended %.900s", d.name, toJSON(d.entries(d.isUnderWay)[0]))
			w.pass(hour)
			d.await(machine.Job{Resume: &machine.Resume{}})
		}
		if w.climate.twins {
			d.await(machine.Job{Restore: &machine.Restore{Gap: otherWalletsGap}})
		}
		d.auditHoldings()
		w.require(d.mint.Books("sat").Melted.String() == melted, "%s has paid for an operation of its backup", d.name)
	}
}

// importBackup is the host's half, as in js/src/backup/import.ts.
func (d *device) importBackup() {
	merge := &machine.Merge{Shared: d.backup.under("", "counter/", "opened/", "request/", "payment/"), Own: d.backup.under(d.place.Mint, "keys/")}
	maps.Copy(merge.Own, d.backup.under(d.place.Wallet, "purse", "restore", "entry/", "link/"))
	merged := d.await(machine.Job{Merge: merge}).Imported
	coins, proofs := merged.Loose, d.backup.under(d.place.Wallet, "proof/")
	for _, key := range slices.Sorted(maps.Keys(proofs)) {
		coins = append(coins, fromJSON[wallet.Coin](proofs[key]))
	}
	d.await(machine.Job{TakeBack: &machine.TakeBack{Coins: coins}})
	counters := map[string]books.Counter{}
	for id, value := range d.backup.under("counter/", "") {
		counters[id] = fromJSON[books.Counter](value)
	}
	d.await(machine.Job{Reconcile: &machine.Reconcile{Counters: counters, Whole: merged.Whole}})
	for _, e := range d.entries(func(e *books.Entry) bool { return e.Imported > 0 && e.Kind == books.Melt }) {
		if fromJSON[books.Entry](d.backup.records[d.place.Wallet+"entry/"+e.ID]).Stage != "" {
			d.seen["imported payment "+string(e.Status)]++
		}
	}
}
