package host

import (
	"nutveil/sdk/auth"
	"nutveil/sdk/internal/access"
)

// The arguments and results of the decisions about access.
type (
	Consent        = access.Consent
	Permit         = access.Permit
	PolicyReview   = access.PolicyReview
	RefusedRequest = access.RefusedRequest
	Recourse       = access.Recourse
	Trial          = access.Trial
	RefillTimes    = access.RefillTimes
	Supply         = access.Supply
	RefillPlan     = access.RefillPlan
	TopUp          = access.TopUp
	Quiet          = access.Quiet
)

// AfterRefusal decides what to do about a refusal.
func AfterRefusal(r RefusedRequest) Recourse { return access.AfterRefusal(r) }

// TrialFor returns a request that tests a BAT, or nil.
func TrialFor(rules auth.Rules) (*Trial, error) { return access.TrialFor(rules) }

// PlanRefill decides when the pool of BATs is refilled.
func PlanRefill(s RefillTimes, in Supply) RefillPlan { return access.PlanRefill(s, in) }

// PlanQuiet decides how far blind requests keep from a top-up.
func PlanQuiet(t TopUp) Quiet { return access.PlanQuiet(t) }
