//go:build !js

package simulator

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/machine"
	"nutveil/sdk/keys"
	"nutveil/sdk/mint"
	"nutveil/sdk/wallet"
)

var place = books.Place{Mint: "M/", Wallet: "W/"}

// device is a browser profile: a store, locks, a clock and a pool of BATs, shared by its tabs.
type device struct {
	*world
	name    string
	store   books.Records
	locks   map[string][]*runner
	tabs    []*tab
	deriver *machine.Deriver
	info    mint.Info
	// clockError is how far its clock is ahead.
	clockError int64
	pool       pool
	// history is each entry as it was last committed.
	history map[string]*books.Entry
	// ownRequests are the times of the requests that it has made of its own accord.
	ownRequests []int64
}

func (w *world) newDevice(name string, keyring *keys.Keyring) *device {
	d := &device{
		world: w, name: name, store: books.Records{}, locks: map[string][]*runner{},
		deriver: machine.NewDeriver(keyring), history: map[string]*books.Entry{},
	}
	d.loadInfo()
	return d
}

func (d *device) loadInfo() {
	_, reply := d.serve(machine.Call{Path: "/v1/info"}, "")
	d.info = must(mint.ParseInfo(reply, false))
}

// step is the host's half of one step: it lends records until the machine has enough, and commits.
func (d *device) step(in machine.Input, reads []string) machine.Output {
	in.Setting = machine.Setting{Mint: mintURL, Unit: "sat", Place: place, Info: d.info, LockedOut: d.pool.isLockedOut(d.now)}
	in.Now, in.Entropy, in.Records = d.now+d.clockError, fmt.Sprint(d.random.Uint64()), books.Records{}
	for need := append(reads, "W/purse", "W/terms", "M/traits"); ; {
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
		case strings.HasPrefix(key, "W/entry/"):
			d.checkEntry(fromJSON[*books.Entry](value))
		case strings.HasPrefix(key, "counter/"):
			old, counter := fromJSON[books.Counter](d.store[key]), fromJSON[books.Counter](value)
			d.require(counter.Next >= old.Next && counter.Signed >= old.Signed, "a counter fell from %v to %v", old, counter)
		}
		if d.store[key] = value; string(value) == "null" {
			delete(d.store, key)
		}
	}
	if changes["W/purse"] != nil || changes["W/terms"] != nil {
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
	b := books.Open(place, d.store)
	coins, stored := b.Peek(b.Piles()), 0
	for key := range d.store {
		if strings.HasPrefix(key, "W/proof/") {
			stored++
		}
	}
	d.require(stored == len(coins), "%s stores %d proofs, and its purse lists %d", d.name, stored, len(coins))
	return coins
}

// tab is a page with the wallet open. A crash puts a new one in its place.
type tab struct {
	*device
	label   string
	dead    bool
	runners []*runner
	// ticks counts the timers that were set, of which only the last fires.
	ticks   int
	changed bool
}

func (d *device) openTab(index int) {
	t := &tab{device: d, label: fmt.Sprint(d.name, index)}
	if index == len(d.tabs) {
		d.tabs = append(d.tabs, nil)
	}
	d.tabs[index] = t
	d.loadInfo()
	t.start(machine.Input{Job: &machine.Job{LoadKeysets: &machine.LoadKeysets{}}}, func(machine.Output) {})
	t.tick(machine.Opened)
}

func (t *tab) crash() {
	t.log("%s crashes", t.label)
	t.seen["crash"]++
	t.dead = true
	for _, r := range slices.Clone(t.runners) {
		r.end()
	}
	t.after(t.between(0, 2*minute), func() { t.openTab(slices.Index(t.tabs, t)) })
}

func (t *tab) tick(cause machine.Cause) {
	if t.dead {
		return
	}
	out := t.step(machine.Input{Job: &machine.Job{Tick: &machine.Tick{Cause: cause}}}, []string{"M/pace"})
	t.require(out.Failure == nil, "a tick failed: %v", out.Failure)
	if task := out.Result.Agenda.Task; task != nil {
		t.start(machine.Input{Task: task}, t.checkError)
	}
	t.ticks++
	mine := t.ticks
	t.after(max(out.Result.Agenda.Wait, 1), func() {
		if t.ticks == mine {
			t.tick("")
		}
	})
}

func (t *tab) tickSoon() {
	if !t.changed {
		t.changed = true
		t.after(second, func() {
			t.changed = false
			t.tick("")
		})
	}
}
