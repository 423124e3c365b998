package devmint

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
)

// faultSpec says which requests go wrong, and how.
type faultSpec struct {
	Method      string  `json:"method"`
	Path        string  `json:"path"`  // a prefix
	Times       *int    `json:"times"` // negative means without end
	Skip        int     `json:"skip"`
	Probability float64 `json:"probability"`
	Seed        uint64  `json:"seed"`

	Kind    string            `json:"kind"`
	When    string            `json:"when"` // "before" or "after" the request is processed
	Status  int               `json:"status"`
	Body    json.RawMessage   `json:"body"`
	Headers map[string]string `json:"headers"`
	CORS    *bool             `json:"cors"`
	Ms      int               `json:"ms"`
	Depth   int               `json:"depth"`
	Patch   json.RawMessage   `json:"patch"`
}

type fault struct {
	faultSpec
	remaining int
	hits      int
	random    *rand.Rand

	held      chan struct{} // closed once a request is being held
	released  chan struct{}
	discard   bool           // set before released closes: drop what was held
	holding   sync.WaitGroup // requests that a hold has caught and that have not run their course
	markHeld  func()
	withdrawn bool
}

type faultList struct {
	mu   sync.Mutex
	list []*fault // a fault's id is its index
}

func (l *faultList) add(spec faultSpec) (id int, err error) {
	if breakages[spec.Kind] == nil && tamperings[spec.Kind] == nil && spec.Kind != "delay" && spec.Kind != "hold" {
		return 0, fmt.Errorf("unknown fault kind %q", spec.Kind)
	}
	if err := oneOf("when", spec.When, "", "before", "after"); err != nil {
		return 0, err
	}
	if spec.Status != 0 && (spec.Status < 200 || spec.Status > 599) {
		return 0, fmt.Errorf("status must be from 200 to 599")
	}
	times := 1
	if spec.Probability > 0 {
		times = -1
	}
	f := &fault{
		faultSpec: spec, remaining: valueOr(spec.Times, times), random: rand.New(rand.NewPCG(spec.Seed, 0)),
		held: make(chan struct{}), released: make(chan struct{}),
	}
	f.markHeld = sync.OnceFunc(func() { close(f.held) })
	l.mu.Lock()
	defer l.mu.Unlock()
	l.list = append(l.list, f)
	return len(l.list) - 1, nil
}

// pick returns the oldest fault that strikes this request, if any.
func (l *faultList) pick(r *request) *fault {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, f := range l.list {
		switch {
		case f.remaining == 0, !strings.HasPrefix(r.path, f.Path), f.Method != "" && !strings.EqualFold(f.Method, r.Method):
		case f.Skip > 0:
			f.Skip--
		case f.Probability == 0 || f.random.Float64() < f.Probability:
			f.remaining--
			f.hits++
			if f.Kind == "hold" {
				f.holding.Add(1)
			}
			return f
		}
	}
	return nil
}

func (l *faultList) get(id int) (f *fault, hits int, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if id < 0 || id >= len(l.list) {
		return nil, 0, fmt.Errorf("no fault has id %d", id)
	}
	return l.list[id], l.list[id].hits, nil
}

// release withdraws a fault, and returns once the requests it held have had their effect on the mint.
func (l *faultList) release(f *fault, discard bool) {
	l.mu.Lock()
	if !f.withdrawn {
		f.withdrawn, f.remaining, f.discard = true, 0, discard
		close(f.released)
	}
	l.mu.Unlock()
	f.holding.Wait()
}

func (l *faultList) clear() {
	l.mu.Lock()
	all := l.list
	l.mu.Unlock()
	for _, f := range all {
		l.release(f, false)
	}
}
