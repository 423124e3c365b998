package access

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"nutveil/sdk/auth"
	"nutveil/sdk/quirks"
)

func entries(listed ...string) (all []auth.Endpoint) {
	for _, entry := range listed {
		method, path, _ := strings.Cut(entry, " ")
		all = append(all, auth.Endpoint{Method: method, Path: path})
	}
	return all
}

func wantsLoginOn(listed ...string) auth.Rules { return auth.Rules{Clear: entries(listed...)} }

func TestConsent(t *testing.T) {
	const swap, quote = "POST /v1/swap", "GET /v1/mint/quote/bolt11/abc"
	asCDK := wantsLoginOn("GET /v1/mint/quote/bolt11")
	asCDK.Matching.CoversChildren = true
	for name, c := range map[string]struct {
		seen               []auth.Rules
		request            string
		forbidden, changed bool
	}{
		"first seen":                        {[]auth.Rules{wantsLoginOn(swap)}, swap, false, false},
		"newly listed":                      {[]auth.Rules{{}, wantsLoginOn(swap)}, swap, true, true},
		"by a prefix":                       {[]auth.Rules{{}, wantsLoginOn("POST /v1/*")}, swap, true, true},
		"by a pattern":                      {[]auth.Rules{{}, wantsLoginOn("POST ^/v1/sw.*")}, swap, true, true},
		"by another dialect":                {[]auth.Rules{wantsLoginOn("GET /v1/mint/quote/bolt11"), asCDK}, quote, true, true},
		"one user's quote":                  {[]auth.Rules{{}, wantsLoginOn(quote)}, quote, true, true},
		"some quotes, then none, then some": {[]auth.Rules{wantsLoginOn(quote), {}, wantsLoginOn(quote)}, quote, true, true},
		"some quotes, then others":          {[]auth.Rules{wantsLoginOn(quote + "d*"), wantsLoginOn(quote)}, quote, false, false},
		"within an operation":               {[]auth.Rules{wantsLoginOn("POST /v1/restore"), wantsLoginOn("POST /v1/restore", swap)}, swap, true, true},
		"spelt otherwise":                   {[]auth.Rules{wantsLoginOn(swap), wantsLoginOn("POST ^/v1/swap$")}, swap, false, false},
		"taken back":                        {[]auth.Rules{{}, wantsLoginOn(swap), {}}, swap, false, false},
		"dropped and renewed":               {[]auth.Rules{wantsLoginOn("GET /v1/mint/*"), {}, wantsLoginOn("GET /v1/mint/*")}, quote, true, true},
		"only the top-up":                   {[]auth.Rules{{}, wantsLoginOn("POST " + auth.MintPath)}, swap, false, false},
		"key login":                         {[]auth.Rules{{}, {Restricted: []auth.Restricted{{Method: "/quote/bolt11"}}}}, quote, false, false},
	} {
		review := PolicyReview{Consent: Consent{Rules: c.seen[0]}}
		for _, rules := range c.seen {
			var err error
			if review, err = review.Consent.Review(rules); err != nil {
				t.Fatal(name, err)
			}
		}
		request := entries(c.request)[0]
		permit, err := review.Consent.Permit(c.seen[len(c.seen)-1], request.Method, request.Path)
		if err != nil || permit.Forbidden != c.forbidden || review.Changed != c.changed {
			t.Errorf("%s: forbidden %v, changed %v, error %v", name, permit.Forbidden, review.Changed, err)
		}
	}
}

func TestAfterRefusal(t *testing.T) {
	for name, c := range map[string]struct {
		version, body string
		status        int
		movesMoney    bool
		retries       int
		suspicion     Suspicion
	}{
		"a bad BAT":             {"", `{"code":31002}`, 400, true, 2, IfRetired},
		"masked by Nutshell":    {"Nutshell/0.21", `{"code":31002}`, 400, false, 1, IfTrialFails},
		"masked, with money":    {"Nutshell/0.21", `{"code":31002}`, 400, true, 0, IfTrialFails},
		"something is spent":    {"cdk-mintd/0.18", `{"code":11001}`, 400, false, 1, ""},
		"a keyset has expired":  {"cdk-mintd/0.18", `{"code":12003}`, 400, false, 1, IfRetired},
		"a CAT that never went": {"", `{"code":30002}`, 400, false, 0, ""},
		"a rate limit":          {"", "", 429, true, 6, ""},
		"an outage":             {"", "", 502, false, 0, ""},
	} {
		r := RefusedRequest{Exchange: quirks.Exchange{Version: c.version, SentBAT: true, Status: c.status, Body: c.body}, MovesMoney: c.movesMoney}
		next := AfterRefusal(r)
		for ; next.Remedy != "" && len(r.Tried) < 20; next = AfterRefusal(r) {
			r.Tried = append(r.Tried, next.Remedy)
		}
		if len(r.Tried) != c.retries || next.Suspicion != c.suspicion {
			t.Errorf("%s: tried %v, suspicion %q", name, r.Tried, next.Suspicion)
		}
	}
}

func TestBlindWaitsEndInSilences(t *testing.T) {
	r := RefusedRequest{Exchange: quirks.Exchange{Status: 429}}
	var waits []float64
	for next := AfterRefusal(r); next.Remedy != ""; next = AfterRefusal(r) {
		r.Tried, waits = append(r.Tried, next.Remedy), append(waits, next.Wait/second)
	}
	if !slices.Equal(waits, []float64{1, 2, 4, 8, 62, 120}) {
		t.Error(waits)
	}
}

func TestTrialNeverCarriesTheLogin(t *testing.T) {
	rules := auth.Rules{Clear: entries("POST /v1/checkstate"), Blind: entries("GET /v1/*", "POST /v1/checkstate")}
	if trial, err := TrialFor(rules); trial != nil || err != nil {
		t.Fatal(trial, err)
	}
	rules.Blind = append(rules.Blind, entries("POST /v1/swap")...)
	if trial, err := TrialFor(rules); err != nil || trial.Path != "/v1/swap" {
		t.Fatal(trial, err)
	}
}

const start = 1_000_000 * second

func lowPool(chance float64) Supply {
	return Supply{Occasion: Ticked, Now: start, Count: 25, Target: 50, Identified: true, Chance: chance}
}

// Without memory, a refill is as likely in the fifth minute after a request as it is in the first.
func TestWaitHasNoMemory(t *testing.T) {
	var waiting, made [5]float64
	const draws = 10_000
	for i := range draws {
		wait := PlanRefill(RefillTimes{}, lowPool(float64(i)/draws)).WakeAt - start
		for m := range waiting {
			if wait >= int64(m)*minute {
				waiting[m]++
			}
			if wait/minute == int64(m) {
				made[m]++
			}
		}
	}
	for m := range waiting {
		if share := made[m] / waiting[m]; math.Abs(share-0.185) > 0.01 {
			t.Errorf("minute %d takes %.3f of the refills that are left", m, share)
		}
	}
}

func TestOpenTopUpIsPromptOnlyWithoutALogin(t *testing.T) {
	named := lowPool(0.5)
	named.Count = 10
	open := named
	open.Identified = false
	if wait := PlanRefill(RefillTimes{}, open).WakeAt - start; wait > 30*second {
		t.Error(wait)
	}
	if open.HasLogin = true; PlanRefill(RefillTimes{}, open) != PlanRefill(RefillTimes{}, named) {
		t.Error("a login did not bring the timing of a named top-up")
	}
}

func TestRefillTimeIsKeptUntilMissed(t *testing.T) {
	drawn := PlanRefill(RefillTimes{}, lowPool(0.5))
	at := drawn.WakeAt
	for name, c := range map[string]struct {
		occasion  Occasion
		now       int64
		kept, due bool
	}{
		"another request":    {Ticked, at - second, true, false},
		"a reload":           {Opened, at - second, true, false},
		"its time":           {Ticked, at, false, true},
		"a hidden tab":       {Ticked, at + minute, false, true},
		"waking from sleep":  {Ticked, at + hour, false, false},
		"opening just after": {Opened, at + second, false, false},
		"a clock set back":   {Ticked, at - 24*hour, false, false},
	} {
		in := lowPool(0.9)
		in.Occasion, in.Now = c.occasion, c.now
		plan := PlanRefill(drawn.Times, in)
		if (plan.WakeAt == at) != c.kept || (plan.Below > 0) != c.due || plan.WakeAt <= c.now {
			t.Errorf("%s: %+v", name, plan)
		}
	}
}

func TestFailedRefillsBackOff(t *testing.T) {
	in := lowPool(0)
	in.Count, in.Delay = 0, &Span{}
	var waits []int64
	for plan := PlanRefill(RefillTimes{}, in); len(waits) < 10; {
		waits = append(waits, (plan.WakeAt-in.Now)/second)
		in.Now = plan.WakeAt
		plan = PlanRefill(plan.Times, in)
	}
	if !slices.Equal(waits, []int64{0, 30, 60, 120, 240, 480, 960, 1920, 3600, 3600}) {
		t.Error(waits)
	}
}

func TestLastCallComesOnceWhateverWasUsed(t *testing.T) {
	for count, below := range map[int]int{50: 51, 30: 51, 51: 0} {
		in := Supply{Occasion: LoggedIn, Now: start, Count: count, Target: 50, Identified: true, LapsesAt: start + 30*minute, LastCallChance: 0.5}
		plan := PlanRefill(RefillTimes{}, in)
		if plan.WakeAt != start+21*minute {
			t.Fatalf("%d BATs: %+v", count, plan)
		}
		in.Occasion, in.Now = Ticked, plan.WakeAt
		if plan = PlanRefill(plan.Times, in); plan.Below != below || plan.WakeAt != 0 {
			t.Errorf("%d BATs: %+v", count, plan)
		}
	}
}

// A user makes three requests at a time, every five minutes on average, with a pool of 50.
func TestOrdinaryUserMeetsNoEmptyPool(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	in := Supply{Now: start, Count: 50, Target: 50, Identified: true}
	var plan RefillPlan
	look := func(occasion Occasion, now int64) {
		in.Occasion, in.Now, in.Chance = occasion, now, random.Float64()
		plan = PlanRefill(plan.Times, in)
	}
	refills, empties := 0, 0
	for next := in.Now; refills < 2000; next += int64(random.ExpFloat64() * 5 * minute) {
		for plan.WakeAt != 0 && plan.WakeAt <= next {
			if look(Ticked, plan.WakeAt); plan.Below > 0 {
				refills, in.Count = refills+1, in.Count+50
				look(Refilled, in.Now)
			}
		}
		if in.Count < 3 {
			empties, in.Count = empties+1, in.Count+50
		}
		in.Count -= 3
		look(Ticked, next)
	}
	if t.Log(empties, "empty pools"); empties > refills/200 {
		t.Fail()
	}
}

func TestPlanQuiet(t *testing.T) {
	span := &Span{0, hour}
	for in, want := range map[TopUp]Quiet{
		{Chance: 0.5}:                                     {},
		{Identified: true}:                                {0, 5 * minute},
		{Identified: true, Unrelated: true}:               {},
		{Identified: true, Separation: span, Chance: 0.5}: {30 * minute, 30 * minute},
		{Identified: true, Unrelated: true, Separation: span, Chance: 0.5}: {30 * minute, 0},
	} {
		if got := PlanQuiet(in); got != want {
			t.Errorf("%+v: %+v", in, got)
		}
	}
}
