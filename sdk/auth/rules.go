// Package auth decides which credentials a request to a mint needs (NUT-21, NUT-22 and the proposed
// key logins), and makes and reads blind auth tokens (BATs).
//
// Rules.Needs answers for one request. NewBatch and Batch.Open turn a login into BATs, and
// EncodeBAT writes one for the Blind-auth header.
package auth

import (
	"slices"
	"strings"

	"nutveil/sdk/internal/routes"
)

// Rules are the access rules in a mint's info.
type Rules struct {
	Clear      []Endpoint   `json:"clear"`
	Blind      []Endpoint   `json:"blind"`
	Restricted []Restricted `json:"restricted"`
	Matching   Matching     `json:"matching"`
}

// Needs are the credentials for one request.
type Needs struct {
	CAT bool `json:"cat"`
	BAT bool `json:"bat"`
	// Bearer is set where a key login is required.
	Bearer *Grant `json:"bearer,omitempty"`
}

// Needs returns what a request must carry. path is relative to the mint's URL.
func (r Rules) Needs(method, path string) (needs Needs, err error) {
	path, _, _ = strings.Cut(path, "?")
	// A login names the user, so it never goes with a method that is not listed.
	asListed := r.Matching
	asListed.IgnoresMethod = false
	if needs.CAT, err = Match(r.Clear, method, path, asListed); err != nil {
		return Needs{}, err
	}
	if needs.BAT, err = Match(r.Blind, method, path, r.Matching); err != nil {
		return Needs{}, err
	}
	needs.Bearer = grantFor(r.Restricted, path)
	return needs, nil
}

// MayName reports whether the login goes with this request or, if its route ends in the id of a quote
// or keyset, with any other id. The mint chooses those, so a rule for some of them can reach all users.
func (r Rules) MayName(method, path string) (bool, error) {
	needs, err := r.Needs(method, path)
	return err == nil && (needs.CAT || r.namesSomeID(method, path)), err
}

func (r Rules) namesSomeID(method, path string) bool {
	start, hasID := routes.BeforeID(method, path)
	return hasID && slices.ContainsFunc(r.Clear, func(e Endpoint) bool {
		return strings.EqualFold(e.Method, method) && coversSomeID(e.Path, start, r.Matching)
	})
}

// Exposure is what an operation tells the mint about the user.
type Exposure string

// The exposures.
const (
	Open       Exposure = "open"
	Blind      Exposure = "blind"
	Identified Exposure = "identified"
)

// Policy returns, for each operation, the most revealing credential among its requests.
func (r Rules) Policy() (map[string]Exposure, error) {
	policy := map[string]Exposure{}
	for name, requests := range routes.OfOperation {
		policy[name] = Open
		for _, request := range requests {
			needs, err := r.Needs(request.Method, request.Path)
			if err != nil {
				return nil, err
			}
			if needs.CAT || needs.Bearer != nil || r.namesSomeID(request.Method, request.Path) {
				policy[name] = Identified
				break
			}
			if needs.BAT {
				policy[name] = Blind
			}
		}
	}
	return policy, nil
}

// CarriesLogin reports whether any operation besides a top-up sends the login itself, so that
// stored BATs cannot stand in for it.
func (r Rules) CarriesLogin() (bool, error) {
	policy, err := Rules{Clear: r.Clear, Matching: r.Matching}.Policy()
	for name, exposure := range policy {
		if name != routes.TopUp && exposure == Identified {
			return true, nil
		}
	}
	return false, err
}
