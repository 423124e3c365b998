package devmint

import (
	"fmt"
	"math"
	"sync/atomic"
	"time"
)

// clock is the mint's only source of the time of day.
type clock struct {
	source func() time.Time
	ahead  atomic.Int64 // in nanoseconds
}

func (m *Mint) now() time.Time { return m.clock.source().Add(time.Duration(m.clock.ahead.Load())) }

func (m *Mint) advanceClock(args struct{ Seconds float64 }) (any, error) {
	const century = 100 * 365 * 24 * time.Hour
	if args.Seconds < 0 || args.Seconds > (century-time.Duration(m.clock.ahead.Load())).Seconds() {
		return nil, fmt.Errorf("the clock only goes forward, by at most 100 years in all")
	}
	m.clock.ahead.Add(int64(math.Round(args.Seconds * float64(time.Second))))
	return nil, nil
}
