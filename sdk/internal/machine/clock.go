package machine

import (
	"slices"

	"nutveil/sdk/mint"
)

const (
	// skewLife is how long a reading of the mint's clock is relied on for a decision.
	skewLife = 10 * minute
	// skewNoise is the most that two right clocks seem to differ, as mints count whole seconds.
	skewNoise = 2 * second
	// latestTime, in seconds, keeps a mint's dates within what JavaScript counts exactly.
	latestTime = 1 << 40
)

// offer is what the mint's info says just now about quotes and locks.
type offer struct {
	Minting, Melting            []mint.Limit
	NoMinting, NoMelting, Locks []string
	Abilities                   []mint.Ability
}

func offerOf(info mint.Info) *offer {
	return &offer{info.Minting, info.Melting, info.NoMinting, info.NoMelting, info.Locks, info.Abilities}
}

func (o *offer) equals(other *offer) bool {
	return slices.Equal(o.Minting, other.Minting) && slices.Equal(o.Melting, other.Melting) &&
		slices.Equal(o.NoMinting, other.NoMinting) && slices.Equal(o.NoMelting, other.NoMelting) && slices.Equal(o.Locks, other.Locks) &&
		slices.Equal(o.Abilities, other.Abilities)
}

// mintNow is the best guess at the mint's clock, in Unix seconds. Expiries are judged by it, since
// the device's may be hours off.
func (s *step) mintNow() int64 { return (s.now + s.books.Traits().Skew) / second }

// onDevice turns a time of the mint's into the device's.
func (s *step) onDevice(seconds int64) int64 {
	if seconds <= 0 {
		return 0
	}
	return min(seconds, latestTime)*second - s.books.Traits().Skew
}

func (s *step) isPast(expiry int64) bool { return expiry > 0 && s.mintNow() >= expiry }

// readClock tries to have mintNow rest on a recent reading. If the info cannot be had, the last must do.
func (s *step) readClock() {
	if n := &s.task.Notes; !n.InfoFailed && !within(s.now-s.books.Traits().SkewAt, skewLife) {
		_, err := s.presentOffer()
		n.InfoFailed = err != nil
	}
}

// knowsTime reports whether it does.
func (s *step) knowsTime() bool {
	t := s.books.Traits()
	return !t.Timeless && within(s.now-t.SkewAt, skewLife)
}

// presentOffer asks for the mint's info, which also tells its time.
func (s *step) presentOffer() (*offer, error) {
	n := &s.task.Notes
	if n.Offer != nil {
		return n.Offer, nil
	}
	reply, err := s.ask("info", func() Call { return Call{Path: "/v1/info", Anonymous: true} })
	if err != nil {
		return nil, err
	}
	info, err := mint.ParseInfo(reply, true)
	if err != nil {
		return nil, err
	}
	t := s.books.ChangeTraits()
	// A cache in front of the mint repeats one time.
	isCached := info.Time == t.Told && (t.Timeless || s.now > t.SkewAt+skewNoise)
	if t.SkewAt, t.Timeless = s.now, info.Time <= 0 || info.Time > latestTime || isCached; !t.Timeless {
		t.Told = info.Time
		s.noteMintTime(info.Time)
	}
	if !within(s.now-s.task.AskedAt, skewLife) {
		// The device's clock was set while the question was out, so the reading is already old.
		t.SkewAt = s.task.AskedAt
	}
	n.Offer = offerOf(info)
	t.OfferChanged = !n.Offer.equals(offerOf(s.Info))
	s.books.Keep()
	return n.Offer, nil
}

// noteMintTime takes a time from the reply that has just come. Where the reply was slow, the
// mint's clock is taken for the latest that it can be, so that no expiry is missed.
func (s *step) noteMintTime(seconds int64) {
	t, read := s.books.ChangeTraits(), seconds*second
	if t.Skew = read + second - s.task.AskedAt; read > s.task.AskedAt-skewNoise && read < s.now+skewNoise {
		t.Skew = 0
	}
}

// show gives a new quote its expiry on the device's clock.
func (s *step) show(quote mint.Quote) *Shown {
	shown := &Shown{Quote: quote, ExpiresAt: s.onDevice(quote.Expiry)}
	if offered := mint.Find(s.Info.Abilities, "mint", mint.Onchain, s.Unit); offered != nil && quote.Method == mint.Onchain {
		shown.MinDeposit = offered.Min
	}
	return shown
}
