package batgate

import (
	"net/http"
	"strings"
)

// What a mint's error says about a BAT. A code that is not listed says nothing, which the gate reports as a
// 503: a caller who is told 401 throws the BAT away and tries another.

const (
	codeBATRequired = 31001
	codeBATRefused  = 31002
)

// refusesAsSpent reports whether the reply is what a mint gives for a burnt BAT.
func (r reply) refusesAsSpent() bool {
	switch r.code {
	case codeBATRefused,
		81002, // older Nutshell, for every refusal
		11001: // cdk
		return true
	}
	return false
}

// refusesAsForged reports whether the reply is what a mint gives for a bad signature.
func (r reply) refusesAsForged() bool {
	switch r.code {
	case codeBATRefused,
		81002, // older Nutshell
		10001: // cdk
		return true
	}
	return false
}

func (r reply) refusesBAT() bool {
	// cdk has codes of its own for an unknown and an expired keyset, and none for a BAT it cannot parse.
	return r.refusesAsSpent() || r.refusesAsForged() || r.code == 12001 || r.code == 12003 ||
		r.status == http.StatusBadRequest && strings.HasPrefix(string(r.body), "Invalid Blind-auth header")
}

func (r reply) demandsBAT() bool {
	// Nutshell gives code 0.
	return r.code == codeBATRequired || r.code == 0 && strings.HasPrefix(r.detail, "Missing blind auth")
}

// refusesBATInBody is for the spend and checkstate routes, whose proposal fixes a status but no code.
func (r reply) refusesBATInBody() bool {
	withoutCode := r.status == http.StatusBadRequest && r.isError && r.code == 0 && !strings.HasPrefix(r.detail, "Missing ")
	return r.refusesBAT() || withoutCode
}
