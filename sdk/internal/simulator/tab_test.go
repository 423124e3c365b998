//go:build !js

package simulator

import (
	"fmt"
	"slices"

	"nutveil/sdk/internal/machine"
)

// tab is one mint's wallet in a page, which has all of them open. A crash puts a new page in its place.
type tab struct {
	*device
	page    int
	label   string
	dead    bool
	runners []*runner
	// ticks counts the timers that were set, of which only the last fires.
	ticks   int
	changed bool
}

func (p *profile) openPage(page int) {
	for _, d := range p.wallets {
		if page == len(d.tabs) {
			d.tabs = append(d.tabs, nil)
		}
		d.tabs[page] = &tab{device: d, page: page, label: fmt.Sprint(d.name, page)}
		d.loadInfo()
	}
	for _, d := range p.wallets {
		if t := d.tabs[page]; !t.dead {
			t.start(machine.Input{Job: &machine.Job{LoadKeysets: &machine.LoadKeysets{}}}, func(machine.Output) {})
			t.tick(machine.Opened)
		}
	}
}

// at is the same page's wallet at another mint.
func (t *tab) at(url string) *tab { return t.walletAt(url).tabs[t.page] }

// holderOf is the page's wallet that has an entry. Of a transfer's two, it is either.
func (t *tab) holderOf(id string) *tab {
	holders := slices.DeleteFunc(slices.Clone(t.wallets), func(d *device) bool { return d.history[id] == nil })
	t.require(len(holders) > 0, "%s is told of the operation %s, which no mint has", t.label, id)
	return pick(t.world, holders...).tabs[t.page]
}

func (t *tab) crash() {
	t.log("%s crashes", t.label)
	t.seen["crash"]++
	for _, d := range t.wallets {
		d.tabs[t.page].dead = true
		for _, r := range slices.Clone(d.tabs[t.page].runners) {
			r.end()
		}
	}
	t.after(t.between(0, 2*minute), func() { t.openPage(t.page) })
}

func (t *tab) tick(cause machine.Cause) {
	if t.dead {
		return
	}
	out := t.step(machine.Input{Job: &machine.Job{Tick: &machine.Tick{Cause: cause}}}, []string{t.place.Mint + "pace"}, false)
	t.require(out.Failure == nil, "a tick failed: %v", out.Failure)
	if task := out.Result.Agenda.Task; task != nil {
		t.start(machine.Input{Task: task}, func(out machine.Output) { t.checkError(out) })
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
