package machine

import (
	"encoding/json"
	"math"

	"nutveil/sdk/internal/books"
)

// The wallet looks at unfinished operations of its own accord, at random times that are stored, so
// that no look is timed by a call of the user's and no reload resets or bunches them. Any tab may
// Tick; the first to find a look due claims it in the commit.

const (
	// Any minute has at most 50 of the wallet's own requests. Nutshell allows 60.
	minuteBurst, minuteSpacing = 20, 2 * second
	// Any hour has at most 42 looks at what only others can move, which leaves room under 50 for opening and upkeep.
	hourBurst, hourSpacing = 12, 2 * minute
	// lateTimer is how late a browser may run a timer in a hidden tab.
	lateTimer = 70 * second
	// longestWait is more than any wait that is ever drawn. A later time is from a clock that was set back.
	longestWait = 49 * hour
)

// Tick gives the Agenda.
type Tick struct {
	// Cause is set for a tick that no timer or change has brought.
	Cause Cause `json:"cause,omitempty"`
}

// Cause is why the wallet ticks.
type Cause string

// The causes.
const (
	Opened Cause = "opened"
	Online Cause = "online"
)

// Agenda is a task to run now, if any, and the milliseconds until the next Tick.
type Agenda struct {
	Task json.RawMessage `json:"task,omitempty"`
	Wait int64           `json:"wait"`
}

func (j *Tick) run(s *step) (Result, error) {
	s.task.Origin = bySchedule
	s.mendSchedule(j.Cause)
	agenda := &Agenda{}
	if job := j.claim(s); job != nil {
		agenda.Task = encode(task{Job: *job, Origin: bySchedule})
	}
	next := s.books.Purse().Upkeep
	for _, look := range s.books.Purse().Looks {
		next = min(next, s.readyAt(look))
	}
	agenda.Wait = max(next-s.now, 0)
	s.books.Keep()
	return Result{Agenda: agenda}, nil
}

// mendSchedule gives a time to whatever has none that can be right.
func (s *step) mendSchedule(cause Cause) {
	p, pace := s.books.Purse(), s.books.Pace()
	if max(pace.Minute, pace.Hour, pace.Looks, pace.IdleLooks) > s.now+2*hour {
		*s.books.ChangePace() = books.Pace{}
	}
	var ids []string
	for _, id := range s.books.OpenIDs() {
		look, has := p.Looks[id]
		if !has || look.At > s.now+longestWait || look.Since > s.now || cause == Online && look.Urgency == books.Urgent {
			ids = append(ids, id)
		}
	}
	for _, e := range s.books.Entries(ids) {
		if _, has := p.Looks[e.ID]; has && (e.Error != nil || cause != Online) {
			delete(s.books.ChangePurse().Looks, e.ID)
		}
		s.scheduleLook(e)
	}
	if window := s.upkeepWindow(); p.Upkeep == 0 || p.Upkeep > s.now+window {
		s.scheduleUpkeep(window)
	}
}

func (s *step) scheduleUpkeep(window int64) {
	s.books.ChangePurse().Upkeep = s.now + s.between(window/4, window)
}

// wasMissed: no tab was awake at that time, and acting now would be timed by the user's return.
func (j *Tick) wasMissed(s *step, at int64) bool {
	return at < s.now-lateTimer || j.Cause != "" && at <= s.now
}

func (j *Tick) claim(s *step) *Job {
	p := s.books.Purse()
	if window := s.upkeepWindow(); j.wasMissed(s, p.Upkeep) {
		s.scheduleUpkeep(min(window, 20*minute))
	} else if p.Upkeep <= s.now {
		s.scheduleUpkeep(window)
		return &Job{Upkeep: &Upkeep{}}
	}
	for _, id := range s.books.OpenIDs() {
		if look := p.Looks[id]; j.wasMissed(s, s.readyAt(look)) && isLeisurely(look) {
			s.books.ChangePace().IdleLooks = s.now + s.between(minute, 20*minute)
		} else if j.wasMissed(s, s.readyAt(look)) {
			s.books.ChangePace().Looks = s.now + s.between(second, 10*second)
		}
	}
	id := s.mostPressing()
	if id == "" {
		return nil
	}
	e, look, pace := s.books.Entries([]string{id})[0], p.Looks[id], s.books.ChangePace()
	s.scheduleLook(e)
	pace.Looks = s.now + s.between(2*second, 6*second)
	if isLeisurely(look) {
		pace.IdleLooks = s.now + s.between(minute, 3*minute)
	}
	// Asking would tell the mint who sent the token, which is for the app to decide.
	if e.Stage == books.Handed && s.isIdentified("checkState") {
		return nil
	}
	if isSpeculative(look) {
		pace.Hour = max(pace.Hour, s.now) + hourSpacing
	}
	return &Job{Visit: &Visit{ID: id, Intent: Advance, Revision: &e.Revision}}
}

func isLeisurely(look books.Look) bool {
	return look.Urgency == books.Idle || look.Urgency == books.Blocked
}

func isSpeculative(look books.Look) bool {
	return look.Urgency == books.Idle || look.Urgency == books.Expected
}

// readyAt is a look's time, or the later one that the budgets allow.
func (s *step) readyAt(look books.Look) int64 {
	pace := s.books.Pace()
	at := max(look.At, pace.Looks, pace.Minute-(minuteBurst-1)*minuteSpacing)
	if isLeisurely(look) {
		at = max(at, pace.IdleLooks)
	}
	if isSpeculative(look) {
		at = max(at, pace.Hour-(hourBurst-1)*hourSpacing)
	}
	return at
}

// mostPressing picks, of the looks that are ready, one with money on its way, or else the one that
// is most overdue for its age. So a new invoice does not wait behind hundreds of old ones.
func (s *step) mostPressing() (best string) {
	highest := math.Inf(-1)
	for _, id := range s.books.OpenIDs() {
		look := s.books.Purse().Looks[id]
		// Age weighs more than lateness, or any old look that was never reached would beat a new one.
		age := float64(s.now-look.Since+minute) / minute
		score := float64(s.now-look.At+second) / minute / (age * math.Sqrt(age))
		if !isSpeculative(look) {
			score += 2
		}
		if s.readyAt(look) <= s.now && score > highest {
			best, highest = id, score
		}
	}
	return best
}

func urgencyOf(e *books.Entry) books.Urgency {
	switch {
	case awaitsDelivery(e):
		return books.Urgent
	case e.Stage == books.Handed || e.Stage == books.Lapsed:
		return books.Idle
	case e.Error != nil && isBlocked(e.Error):
		return books.Blocked
	case e.Stage == books.Unpaid:
		return books.Expected
	}
	return books.Urgent
}

// scheduleLook draws the time of the next look at an entry: later, the longer it has been waiting.
func (s *step) scheduleLook(e *books.Entry) {
	p, urgency := s.books.ChangePurse(), urgencyOf(e)
	look, has := p.Looks[e.ID]
	if !has || look.Urgency != urgency {
		look = books.Look{Urgency: urgency, Since: s.now}
		if !has && isSpeculative(look) {
			look.Since = min(e.CreatedAt, s.now)
		}
	}
	age := max(s.now-look.Since, 0)
	switch urgency {
	case books.Idle:
		look.At = s.now + s.between(minute, min(max(age, 2*hour), 48*hour))
	case books.Blocked:
		look.At = s.now + s.between(30*second, 20*minute)
	default:
		least := int64(4 * second)
		if e.Stage != books.Requesting && e.Stage != books.Due && s.isCostly(e) {
			least = 10 * second
		}
		wait := min(max(age/2, least), 5*minute)
		if isReusable(e) && e.Stage == books.Unpaid {
			// It may stay open for years.
			wait = min(max(wait, age/24), hour)
		}
		look.At = s.now + s.between(wait, 2*wait)
	}
	p.Looks[e.ID] = look
}

// bookRequest takes one request from the budget of a minute, and returns how long it must wait for that.
func (s *step) bookRequest() int64 {
	// The step ends here, and must not keep half of a change.
	s.books.Revert()
	pace := s.books.ChangePace()
	if pace.Minute > s.now+2*hour {
		pace.Minute = s.now
	}
	pace.Minute = max(pace.Minute, s.now) + minuteSpacing
	s.books.Keep()
	return max(pace.Minute-s.now-minuteBurst*minuteSpacing, 0)
}
