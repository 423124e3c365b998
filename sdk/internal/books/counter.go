package books

import (
	"cmp"
	"slices"
)

// The counters of NUT-20 keys, and of the keys that ecash is locked to. No keyset id can be these.
const (
	QuoteKeys     = "quote-keys"
	ReceivingKeys = "receiving-keys"
)

// Counter belongs to the seed and a keyset, and so to no one wallet. Next and Signed only rise.
type Counter struct {
	// Next is the first counter that has never been handed out.
	Next uint64 `json:"next"`
	// Signed is one more than the highest counter that the mint is known to have signed.
	Signed uint64 `json:"signed"`
	// Spare lists, in order, recent counters that were handed out to requests that can no longer have them signed.
	Spare []Span `json:"spare,omitempty"`
}

// Span is the counters from From up to but not including To.
type Span struct {
	From uint64 `json:"from"`
	To   uint64 `json:"to"`
}

const (
	// spareMemory is how far below Signed spare counters are remembered.
	spareMemory = 300
	// longRun is a run of spare counters that must be broken up, even with signed ones after it.
	longRun = 250
)

func (span Span) isLong() bool { return span.To-span.From >= longRun }

func counterKey(name string) string { return "counter/" + name }

// RequireCounters asks for several counters in one round.
func (b *Books) RequireCounters(names []string) {
	keys := make([]string, len(names))
	for i, name := range names {
		keys[i] = counterKey(name)
	}
	b.Require(keys...)
}

// Counter is for reading.
func (b *Books) Counter(name string) *Counter { return loadOrZero[Counter](b, counterKey(name)) }

// ChangeCounter is for writing.
func (b *Books) ChangeCounter(name string) *Counter {
	c := b.Counter(name)
	b.put(counterKey(name), c)
	return c
}

// Starts lists where new outputs may begin, best first. A restore stops at a long run of unsigned
// counters, so where a run is longer than reach, its spare ones are used again, from offset on if
// there is room. That is the last resort, since the mint has seen their outputs.
func (c *Counter) Starts(reach, offset uint64) (starts []uint64) {
	for _, span := range c.Spare {
		from := max(span.From, c.Signed)
		switch {
		case span.isLong() && span.To <= c.Signed:
			starts = append(starts, span.From+longRun/2)
		case c.Next > c.Signed+reach && from+offset < span.To:
			starts = append(starts, from+offset, from)
		case c.Next > c.Signed+reach && from < span.To:
			starts = append(starts, from)
		}
	}
	return append(slices.Compact(starts), c.Next)
}

// EndsInSpare reports whether outputs of any number can begin within reach of Signed.
func (c *Counter) EndsInSpare(reach uint64) bool {
	return slices.ContainsFunc(c.Spare, func(span Span) bool { return span.To == c.Next && span.From <= c.Signed+reach })
}

// Take hands out count counters from one of Starts, if that many are free there.
func (c *Counter) Take(start uint64, count int) bool {
	end := start + uint64(count)
	if start == c.Next {
		c.Next = end
		return true
	}
	i := slices.IndexFunc(c.Spare, func(span Span) bool { return span.From <= start && start < span.To })
	span := c.Spare[i]
	if end > span.To && span.To != c.Next {
		return false
	}
	c.Next = max(c.Next, end)
	c.Spare = slices.Delete(c.Spare, i, i+1)
	c.Release(Span{span.From, start})
	c.Release(Span{end, span.To})
	return true
}

// Release marks counters as spare.
func (c *Counter) Release(span Span) {
	if span.From >= span.To {
		return
	}
	all := append(c.Spare, span)
	slices.SortFunc(all, func(a, b Span) int { return cmp.Compare(a.From, b.From) })
	c.Spare = all[:1]
	for _, next := range all[1:] {
		if last := &c.Spare[len(c.Spare)-1]; next.From <= last.To {
			last.To = max(last.To, next.To)
		} else {
			c.Spare = append(c.Spare, next)
		}
	}
}

// RaiseSigned notes that the counter before end is signed.
func (c *Counter) RaiseSigned(end uint64) {
	c.Signed = max(c.Signed, end)
	c.Next = max(c.Next, c.Signed)
	c.Spare = slices.DeleteFunc(c.Spare, func(span Span) bool { return span.To+spareMemory <= c.Signed && !span.isLong() })
}

// Unsearched is the lowest recent counter that another wallet with this seed could have had signed unnoticed.
func (c *Counter) Unsearched() uint64 {
	if len(c.Spare) > 0 {
		return min(c.Spare[0].From, c.Signed)
	}
	return c.Signed
}
