package access

// TopUp describes a top-up that is about to be made.
type TopUp struct {
	// Identified: it names the user.
	Identified bool `json:"identified"`
	// Unrelated: its time was drawn by PlanRefill and the pool still has BATs, so no request is waiting for it.
	Unrelated bool `json:"unrelated"`
	// Separation is the app's range for the wait of new BATs.
	Separation *Span   `json:"separation,omitempty"`
	Chance     float64 `json:"chance"`
}

// Quiet holds two waits that start at a top-up.
type Quiet struct {
	// Hold is how long its BATs may not be used.
	Hold float64 `json:"hold"`
	// Telling is how long a blind request could be tied to it.
	Telling float64 `json:"telling"`
}

// telling ends at a random time, or the requests of all who wait for it would mark it.
var telling = Span{5 * minute, hour}

// PlanQuiet decides how far blind requests keep from a top-up.
func PlanQuiet(t TopUp) (q Quiet) {
	if t.Separation != nil {
		q.Hold = t.Separation.at(t.Chance)
	}
	switch {
	case t.Unrelated:
	case t.Separation != nil:
		q.Telling = q.Hold
	case t.Identified:
		q.Telling = telling.at(t.Chance)
	}
	return q
}
