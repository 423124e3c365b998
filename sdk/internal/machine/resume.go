package machine

import (
	"math"

	"nutveil/sdk/auth"
	"nutveil/sdk/internal/books"
)

// Visit takes one entry on, and gives the Operation as it then is.
type Visit struct {
	ID     string `json:"id"`
	Intent Intent `json:"intent"`
	// Revision, if set, is the one at which the look was scheduled. If a call has moved the entry
	// since, a look now would be timed by that call.
	Revision *int `json:"revision,omitempty"`
}

func (j *Visit) run(s *step) (Result, error) {
	if j.Revision != nil {
		s.hold(s.books.EntryKey(j.ID))
		if e := s.books.Entry(j.ID); e == nil || e.Revision != *j.Revision {
			return Result{}, nil
		}
		j.Revision = nil
	}
	e, err := s.drive(j.ID, j.Intent)
	if err != nil {
		return Result{}, err
	}
	return Result{Operation: &e.Summary}, nil
}

// Resume looks at every unfinished operation now, or at the one with ID, and gives those Operations
// as they then are. Without an ID it also sees to expiring keysets.
type Resume struct {
	ID string `json:"id,omitempty"`
	// IDs are the operations to give, of which the first Visited have been looked at.
	IDs     []string `json:"ids,omitzero"`
	Visited int      `json:"visited,omitempty"`
}

func (j *Resume) run(s *step) (Result, error) {
	if j.IDs == nil && j.ID == "" {
		j.IDs, s.task.Origin = append([]string{}, s.books.OpenIDs()...), bySweep
	} else if j.IDs == nil {
		if s.books.Entry(j.ID) == nil {
			return Result{}, errNoOperation
		}
		j.IDs = []string{j.ID}
	}
	for ; j.Visited < len(j.IDs); j.Visited++ {
		// Whatever holds an operation up is stored in its entry.
		_, _ = s.run("visit", Job{Visit: &Visit{ID: j.IDs[j.Visited], Intent: Advance}})
	}
	result := Result{Operations: []books.Summary{}}
	for _, e := range s.books.Entries(j.IDs) {
		result.Operations = append(result.Operations, e.Summary)
	}
	if j.ID == "" && (s.task.Topic == "upkeep" || s.needsUpkeep()) {
		upkeep, _ := s.run("upkeep", Job{Upkeep: &Upkeep{}})
		result.Operations = append(result.Operations, upkeep.Operations...)
	}
	return result, nil
}

// Watch follows one operation closely until it ends, and gives that Operation.
type Watch struct {
	ID string `json:"id"`
	Following
}

func (j *Watch) run(s *step) (Result, error) {
	e, err := j.follow(s, j.ID, Advance)
	if err != nil {
		return Result{}, err
	}
	return Result{Operation: &e.Summary}, nil
}

// Following counts the looks at an operation that a user is waiting for.
type Following struct {
	Looks    int `json:"looks,omitempty"`
	Failures int `json:"failures,omitempty"`
	// MaxLooks, if set, ends the wait with the operation still pending.
	MaxLooks int `json:"maxLooks,omitempty"`
}

const maxFailedLooks = 4

// follow looks less and less often. Far less often where each look costs a BAT.
func (f *Following) follow(s *step, id string, intent Intent) (*books.Entry, error) {
	e, err := s.drive(id, intent)
	isLimited := false
	if err == nil {
		f.Failures, s.out.Progress = 0, &Progress{Operation: &e.Summary}
		if e.Status != books.Pending || len(e.Receipts) > 0 && s.task.Job.Mint != nil || f.MaxLooks > 0 && f.Looks >= f.MaxLooks {
			return e, nil
		}
	} else {
		// A phone often loses its connection while the user is in the Lightning app.
		isLimited = hasCode(err, "request-blocked", "rate-limited")
		isBrief := (isLimited || isTransient(err)) && !hasCode(err, codeTimeout) && (e.Request == nil || e.WaitingFor == books.ForLightning)
		if f.Failures++; !isBrief || f.Failures == maxFailedLooks {
			return e, err
		}
	}
	pause := min(400*math.Pow(1.5, float64(f.Looks)), 5*second)
	if s.isCostly(e) {
		pause = min(second*math.Pow(2, float64(f.Looks)), 30*second)
	}
	if isLimited && f.Failures == maxFailedLooks-1 && f.Looks > f.Failures {
		pause = silence
	}
	if f.Looks++; err == nil {
		s.out.Listen = s.listening(e)
	}
	s.task = task{Job: s.task.Job, Entry: id}
	s.wait(int64(pause))
	return nil, nil
}

// isCostly reports whether a look at the entry takes a credential.
func (s *step) isCostly(e *books.Entry) bool {
	method, path := "POST", "/v1/checkstate"
	if e.Quote != nil {
		method = "GET"
		path, _ = e.Quote.Path(string(e.Kind))
	}
	needs, err := s.Info.Rules.Needs(method, path)
	return err != nil || needs != auth.Needs{}
}

func (s *step) isIdentified(operation string) bool {
	return s.Info.Policy[operation] == auth.Identified
}
