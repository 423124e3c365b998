//go:build !js

package simulator

import (
	"container/heap"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"time"
)

// Lengths of time, in milliseconds.
const (
	second = 1000
	minute = 60 * second
	hour   = 60 * minute
	day    = 24 * hour
)

type object = map[string]any

// world is one run. Everything in it happens in one goroutine, in the order of its queue.
type world struct {
	random   *rand.Rand
	now      int64
	queue    queue
	queued   int
	sites    []*site
	profiles []*profile
	climate  climate
	payees   payees
	// asked are the payment requests that the wallets have made, and previews what they have offered to pay.
	asked    []*asked
	previews []*preview
	backup   backup
	trace    []string
	// operations counts the user's calls, and seen what has happened, by name.
	operations int
	seen       map[string]int
}

// violation is the panic that ends a run.
type violation string

func newWorld(seed uint64) *world {
	w := &world{random: rand.New(rand.NewPCG(seed, 0)), now: time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC).UnixMilli(), seen: map[string]int{}}
	w.payees.demands = map[string]*demand{}
	w.chooseClimate()
	for index := range w.climate.mints {
		w.openSite(seed*maxMints + uint64(index))
	}
	return w
}

func (w *world) log(format string, values ...any) {
	w.trace = append(w.trace, time.UnixMilli(w.now).UTC().Format("02 15:04:05.000 ")+fmt.Sprintf(format, values...))
}

func (w *world) require(holds bool, format string, values ...any) {
	if !holds {
		panic(violation(fmt.Sprintf(format, values...)))
	}
}

func (w *world) chance(p float64) bool           { return w.random.Float64() < p }
func (w *world) between(least, most int64) int64 { return least + w.random.Int64N(most-least+1) }

func pick[T any](w *world, from ...T) T { return from[w.random.IntN(len(from))] }

func (w *world) after(ms int64, work func()) {
	w.queued++
	heap.Push(&w.queue, timer{w.now + ms, w.queued, work})
}

func (w *world) pass(ms int64) {
	end := w.now + ms
	for len(w.queue) > 0 && w.queue[0].at <= end {
		next := heap.Pop(&w.queue).(timer)
		w.now = next.at
		next.work()
	}
	w.now = end
}

type timer struct {
	at    int64
	order int
	work  func()
}

type queue []timer

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q queue) Less(i, j int) bool {
	return q[i].at < q[j].at || q[i].at == q[j].at && q[i].order < q[j].order
}
func (q *queue) Push(t any) { *q = append(*q, t.(timer)) }
func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func toJSON(value any) string { return string(must(json.Marshal(value))) }

func fromJSON[T any](text []byte) (value T) {
	if text != nil {
		must(0, json.Unmarshal(text, &value))
	}
	return value
}
