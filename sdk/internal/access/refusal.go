package access

import (
	"nutveil/sdk/auth"
	"nutveil/sdk/quirks"
)

// RefusedRequest is a request that the mint has refused, and what its call has tried so far.
type RefusedRequest struct {
	Exchange quirks.Exchange `json:"exchange"`
	SentCAT  bool            `json:"sentCat"`
	// MovesMoney: the caller asks what happened before it repeats a request whose refusal is ambiguous.
	MovesMoney bool `json:"movesMoney"`
	// RetryAfter is the wait that the reply asks for, or 0.
	RetryAfter float64         `json:"retryAfter"`
	Tried      []quirks.Remedy `json:"tried"`
	// DroppedKeyset: this call has already found one keyset of BATs dead.
	DroppedKeyset bool    `json:"droppedKeyset"`
	Chance        float64 `json:"chance"`
}

// Suspicion tells when all BATs of the refused one's keyset are to be taken for dead. A mint may go
// on honouring a keyset that it has retired, so that alone never suffices.
type Suspicion string

// The suspicions.
const (
	// IfRetired: the refusal is about the BAT.
	IfRetired Suspicion = "if-retired"
	// IfTrialFails: it may be about the request, so a retired keyset gets a Trial.
	IfTrialFails Suspicion = "if-trial-fails"
)

// Recourse is what a refusal calls for.
type Recourse struct {
	Refusal quirks.Refusal `json:"refusal"`
	// Suspicion is settled first. If the BATs are dead, the request goes again with a new one.
	Suspicion Suspicion `json:"suspicion,omitempty"`
	// Remedy comes before the next try. Without one, the refusal stands.
	Remedy quirks.Remedy `json:"remedy,omitempty"`
	Wait   float64       `json:"wait"`
}

const (
	second = 1000
	minute = 60 * second
	hour   = 60 * minute

	longestRateLimitWait = 2 * minute
)

// blindWaits follow a rate limit that does not say how long it lasts. Nutshell's lasts until a minute
// has passed without a request, so the last two are silences. The second is for a call whose first
// was broken by the retries of another.
var blindWaits = [...]float64{second, 2 * second, 4 * second, 8 * second, minute + 2*second, 2 * minute}

// allowance bounds each remedy for one call.
var allowance = map[quirks.Remedy]int{
	quirks.ReloadInfo: 1, quirks.RenewCAT: 1, quirks.RenewBearer: 1, quirks.ReplaceBAT: 2, quirks.DoubtBAT: 1, quirks.Wait: len(blindWaits),
}

// AfterRefusal decides what to do about a refusal.
func AfterRefusal(r RefusedRequest) Recourse {
	next := Recourse{Refusal: quirks.Classify(r.Exchange)}
	if !r.DroppedKeyset {
		next.Suspicion = suspicionOf(next.Refusal)
	}
	remedy, tries := next.Refusal.Remedy, 0
	for _, tried := range r.Tried {
		if tried == remedy {
			tries++
		}
	}
	if tries >= allowance[remedy] || remedy == quirks.DoubtBAT && r.MovesMoney || remedy == quirks.RenewCAT && !r.SentCAT {
		return next
	}
	if remedy == quirks.Wait {
		wait := r.RetryAfter
		if wait <= 0 {
			wait = blindWaits[tries]
		}
		if wait > longestRateLimitWait {
			return next
		}
		next.Wait = wait * (1 + r.Chance/10)
	}
	next.Remedy = remedy
	return next
}

// The codes that cdk gives to a BAT as it does to ecash.
const (
	spent         = 11001
	unknownKeyset = 12001
	expiredKeyset = 12003
)

func suspicionOf(refusal quirks.Refusal) Suspicion {
	has := func(code int) bool { return refusal.MintCode != nil && *refusal.MintCode == code }
	switch {
	case refusal.Remedy == quirks.ReplaceBAT:
		return IfRetired
	case refusal.Remedy != quirks.DoubtBAT, has(spent):
		return ""
	case has(unknownKeyset), has(expiredKeyset):
		return IfRetired
	}
	return IfTrialFails
}

// Trial is a POST that tests a BAT. Its body is no request, so the mint does nothing, and a mint that
// calls every failure a bad BAT still calls this one malformed if the BAT is good.
type Trial struct {
	Path string `json:"path"`
	Body string `json:"body"`
}

// TrialFor returns a Trial on a route that wants a BAT and nothing else, or nil if there is none.
func TrialFor(rules auth.Rules) (*Trial, error) {
	for _, route := range walletRoutes() {
		needs, err := rules.Needs(route.Method, route.Path)
		if err != nil {
			return nil, err
		}
		if route.Method == "POST" && needs == (auth.Needs{BAT: true}) {
			return &Trial{route.Path, "[]"}, nil
		}
	}
	return nil, nil
}
