package books

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSpareCountersAreTheLastResort(t *testing.T) {
	c := Counter{Next: 110, Signed: 10}
	c.Release(Span{40, 110})
	c.Release(Span{5, 20})
	c.Release(Span{20, 30})
	if got := c.Starts(100, 0); !slices.Equal(got, []uint64{110}) {
		t.Errorf("within reach: got %v", got)
	}
	if got := c.Starts(99, 0); !slices.Equal(got, []uint64{10, 40, 110}) {
		t.Errorf("out of reach: got %v", got)
	}
	if got := c.Starts(99, 32); !slices.Equal(got, []uint64{10, 72, 40, 110}) {
		t.Errorf("with an offset: got %v", got)
	}
	if c.Take(10, 21) || !c.Take(10, 20) || !c.Take(40, 75) {
		t.Error("only the last span may be overrun")
	}
	if c.Next != 115 || !slices.Equal(c.Spare, []Span{{5, 10}}) || c.Unsearched() != 5 {
		t.Errorf("got %+v", c)
	}
	if c.RaiseSigned(10 + spareMemory); len(c.Spare) > 0 || c.Next != c.Signed || c.Unsearched() != c.Signed {
		t.Errorf("got %+v", c)
	}
}

func TestNoCounterIsHandedOutWhileInUseOrSigned(t *testing.T) {
	random, taken := rand.New(rand.NewPCG(1, 2)), map[uint64]bool{}
	var c Counter
	var open []Span
	reused := 0
	for range 5000 {
		before, count := c, 1+random.IntN(20)
		for _, start := range c.Starts(100, 0) {
			if c.Take(start, count) {
				open = append(open, Span{start, start + uint64(count)})
				break
			}
		}
		span := open[len(open)-1]
		if span.From < before.Next {
			reused++
		}
		for n := span.From; n < span.To; n++ {
			if taken[n] {
				t.Fatalf("%d is handed out twice", n)
			}
			taken[n] = true
		}
		if len(open) > 2 {
			i := random.IntN(len(open))
			span = open[i]
			open = slices.Delete(open, i, i+1)
			if random.IntN(30) == 0 {
				c.RaiseSigned(span.To)
			} else {
				c.Release(span)
				for n := span.From; n < span.To; n++ {
					delete(taken, n)
				}
			}
		}
		if c.Next < before.Next || c.Signed < before.Signed || c.Next > c.Signed+300 {
			t.Fatalf("%+v became %+v", before, c)
		}
	}
	if reused == 0 {
		t.Error("no counter was used again")
	}
}
