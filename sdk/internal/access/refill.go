package access

import "math"

// Span is a range of waits.
type Span struct {
	Least float64 `json:"least"`
	Most  float64 `json:"most"`
}

func (s Span) at(chance float64) float64 { return s.Least + (s.Most-s.Least)*chance }

// RefillTimes holds the times of the next refills. It is stored, so tabs share it and a reload keeps it.
type RefillTimes struct {
	// LowAt is when a low pool is refilled, or 0. Urgent tells that it was drawn for a nearly empty one.
	LowAt  int64 `json:"lowAt"`
	Urgent bool  `json:"urgent"`
	// Failures counts the refills begun since the last that succeeded.
	Failures int `json:"failures"`
	// LastCallAt is when the pool is topped up ahead of the lapse of the login at LapsesAt, or 0.
	LastCallAt int64 `json:"lastCallAt"`
	LapsesAt   int64 `json:"lapsesAt"`
}

// Occasion is why a RefillTimes is looked at.
type Occasion string

// The occasions.
const (
	Opened   Occasion = "opened"
	LoggedIn Occasion = "logged-in"
	Refilled Occasion = "refilled"
	// Ticked: time has passed, or the pool has changed.
	Ticked Occasion = "ticked"
)

// Supply is the state of the pool and of the login that feeds it.
type Supply struct {
	Occasion Occasion `json:"occasion"`
	Now      int64    `json:"now"`
	Count    int      `json:"count"`
	Target   int      `json:"target"`
	// Identified: a top-up names the user.
	Identified bool `json:"identified"`
	// HasLogin: the mint can have any top-up named by refusing it, whatever its info says now.
	HasLogin bool `json:"hasLogin,omitempty"`
	// LapsesAt is when the login ends unless it is used, or 0 if that is unknown.
	LapsesAt int64 `json:"lapsesAt"`
	// Delay is the app's own range for the wait before a refill.
	Delay          *Span   `json:"delay,omitempty"`
	Chance         float64 `json:"chance"`
	LastCallChance float64 `json:"lastCallChance"`
}

// RefillPlan is the RefillTimes to store, and what to do then.
type RefillPlan struct {
	Times RefillTimes `json:"times"`
	// Below, unless it is 0, calls for a refill now if the pool holds fewer BATs than this.
	Below int `json:"below"`
	// WakeAt is when to look again, or 0.
	WakeAt int64 `json:"wakeAt"`
}

const (
	meanWait       = 5 * minute
	meanUrgentWait = 90 * second
	// cutOff, in means, ends the long tail of the wait.
	cutOff = 4
	// lateness is what a hidden tab's timer may have. A time missed by more is drawn again, since
	// a refill made on waking would come with the user's next request.
	lateness        = 90 * second
	shortestLogin   = 2 * minute
	firstBackOff    = 30 * second
	longestBackOff  = hour
	mostBackOffs    = 8
	lastCallEarlier = 0.5
	lastCallLatest  = 0.9
)

// prompt is the wait where there is nothing to hide: after a login, or where a top-up cannot name anybody.
var prompt = Span{3 * second, 30 * second}

// PlanRefill decides when the pool is refilled.
//
// The wait of a low pool is exponential. That has no memory, so a refill falls exactly as the next
// tick would of a random clock that had been running all along, whatever the user did.
func PlanRefill(s RefillTimes, in Supply) RefillPlan {
	var plan RefillPlan
	isDue := func(at int64) bool { return at != 0 && at <= in.Now }
	isMissed := func(at int64) bool { return isDue(at) && (in.Occasion == Opened || in.Now-at > lateness) }

	if in.Occasion == Refilled || in.Occasion == LoggedIn || in.Count > in.lowWater() {
		s.LowAt, s.Urgent, s.Failures = 0, false, 0
	}
	if in.Count <= in.lowWater() {
		draw := func() int64 { return in.Now + int64(s.backOff()+in.wait(in.Chance)) }
		// Too far off means that the clock was set back, or that the app has shortened its delay.
		isTooFar := float64(s.LowAt-in.Now) > s.backOff()+in.longestWait()
		switch {
		case s.LowAt == 0, isMissed(s.LowAt), isTooFar:
			s.LowAt = draw()
		case isDue(s.LowAt):
			// The next time is drawn now, in case this refill fails or its tab dies.
			plan.Below, s.Failures = in.lowWater()+1, min(s.Failures+1, mostBackOffs)
			s.LowAt = draw()
		case in.isUrgent() && !s.Urgent:
			s.LowAt = min(s.LowAt, draw())
		}
		s.Urgent = s.Urgent || in.isUrgent()
	}

	// The last call comes whether or not any BAT was used, so that it does not tell which.
	switch left := float64(in.LapsesAt - in.Now); {
	case s.LapsesAt != in.LapsesAt, isMissed(s.LastCallAt):
		s.LapsesAt, s.LastCallAt = in.LapsesAt, 0
		if in.Identified && left >= shortestLogin {
			s.LastCallAt = in.Now + int64(left*Span{lastCallEarlier, lastCallLatest}.at(in.LastCallChance))
		}
	case isDue(s.LastCallAt):
		if s.LastCallAt = 0; in.Count <= in.Target {
			plan.Below = in.Target + 1
		}
	}

	plan.Times, plan.WakeAt = s, s.LowAt
	if s.LastCallAt != 0 && (s.LowAt == 0 || s.LastCallAt < s.LowAt) {
		plan.WakeAt = s.LastCallAt
	}
	return plan
}

func (s RefillTimes) backOff() float64 {
	if s.Failures <= 0 {
		return 0
	}
	return min(math.Ldexp(firstBackOff, s.Failures-1), longestBackOff)
}

// ownSpan returns the range of the wait, unless the random clock decides.
func (in Supply) ownSpan() *Span {
	if in.Delay == nil && !in.Identified && !in.HasLogin {
		return &prompt
	}
	return in.Delay
}

// lowWater is higher for the random clock, whose wait is long.
func (in Supply) lowWater() int {
	if in.ownSpan() != nil {
		return in.Target / 4
	}
	return in.Target / 2
}

func (in Supply) isUrgent() bool { return in.ownSpan() == nil && in.Count <= in.Target/8 }

func (in Supply) wait(chance float64) float64 {
	mean := float64(meanWait)
	switch span := in.ownSpan(); {
	case span != nil:
		return span.at(chance)
	case in.Occasion == LoggedIn:
		return prompt.at(chance)
	case in.isUrgent():
		mean = meanUrgentWait
	}
	return -mean * math.Log(1-chance*(1-math.Exp(-cutOff)))
}

func (in Supply) longestWait() float64 {
	if span := in.ownSpan(); span != nil {
		return span.Most
	}
	return cutOff * meanWait
}
