// Package access decides how a user gets through a mint's door without being named: which requests
// may carry the login (Consent), what a refusal calls for (AfterRefusal), and when BATs are fetched
// and used (PlanRefill, PlanQuiet).
//
// Times and waits are in milliseconds. Chance comes in as numbers that are uniform in [0, 1).
package access

import (
	"cmp"
	"slices"
	"strings"

	"nutveil/sdk/auth"
	"nutveil/sdk/internal/routes"
)

// Consent tells which requests may carry the login.
type Consent struct {
	// Rules are those first seen for the mint, or accepted by the app since.
	Rules auth.Rules `json:"rules"`
	// Withdrawn are the routes that have since gone without the login. The user may have been told so.
	Withdrawn []auth.Endpoint `json:"withdrawn"`
}

// Permit is what a request needs, and whether it may have it.
type Permit struct {
	auth.Needs
	// Forbidden: the mint wants the login here, and the app has not accepted that.
	Forbidden bool `json:"forbidden"`
}

// Permit answers for one request under the mint's present rules. A key login has its own opt-in.
func (c Consent) Permit(rules auth.Rules, method, path string) (Permit, error) {
	needs, err := rules.Needs(method, path)
	if err != nil || !needs.CAT {
		return Permit{Needs: needs}, err
	}
	accepted, err := c.accepts(method, path, rules.Matching.NoPatterns)
	return Permit{needs, !accepted}, err
}

func (c Consent) accepts(method, path string, noPatterns bool) (bool, error) {
	// Whether to read patterns is the app's choice of today, and no change of the mint's.
	c.Rules.Matching.NoPatterns = noPatterns
	named, err := c.Rules.MayName(method, path)
	if err != nil || !named {
		return false, err
	}
	withdrawn, err := auth.Match(c.Withdrawn, method, path, auth.Matching{})
	return !withdrawn, err
}

// PolicyReview is a Consent that has been held against the mint's present rules.
type PolicyReview struct {
	Consent Consent `json:"consent"`
	// Changed: some request of a wallet's operations is forbidden.
	Changed bool `json:"changed"`
}

// Review holds the consent against new rules. A top-up is left out: it is what a login is for, and
// PlanRefill times each as a named one while there is a login.
func (c Consent) Review(rules auth.Rules) (PolicyReview, error) {
	next := PolicyReview{Consent: Consent{c.Rules, append([]auth.Endpoint{}, c.Withdrawn...)}}
	for _, route := range walletRoutes() {
		named, err := rules.MayName(route.Method, route.Path)
		if err != nil {
			return PolicyReview{}, err
		}
		accepted, err := c.accepts(route.Method, route.Path, rules.Matching.NoPatterns)
		switch {
		case err != nil:
			return PolicyReview{}, err
		case named && !accepted:
			next.Changed = true
		case accepted && !named:
			next.Consent.Withdrawn = append(next.Consent.Withdrawn, entryFor(route))
		}
	}
	return next, nil
}

func entryFor(route routes.Route) auth.Endpoint {
	if parent, hasID := strings.CutSuffix(route.Path, "/id"); hasID {
		return auth.Endpoint{Method: route.Method, Path: parent + "/*"}
	}
	return auth.Endpoint(route)
}

// walletRoutes returns each route of every operation but the top-up once, by path.
func walletRoutes() (all []routes.Route) {
	for operation, its := range routes.OfOperation {
		if operation != routes.TopUp {
			all = append(all, its...)
		}
	}
	slices.SortFunc(all, func(a, b routes.Route) int { return cmp.Compare(a.Path+a.Method, b.Path+b.Method) })
	return slices.Compact(all)
}
