// Package quirks is the one place that knows how real mints differ from the specification and from
// each other: how they match protected paths (DialectOf) and what their errors mean (Classify).
// docs/contributing/mint-differences.md shows the same differences.
package quirks

import (
	"slices"
	"strconv"
	"strings"
)

// Dialect tells how a mint applies the protected endpoints that it lists.
type Dialect struct {
	// CoversChildren: an entry also protects the paths one segment below it.
	CoversChildren bool `json:"coversChildren,omitempty"`
	// IgnoresMethod: an entry protects its path for every method.
	IgnoresMethod bool `json:"ignoresMethod,omitempty"`
}

// dialects is keyed by the software's name in the "version" of /v1/info.
var dialects = map[string]Dialect{
	"cdk-mintd": {CoversChildren: true},
	"nutmix":    {CoversChildren: true, IgnoresMethod: true},
}

// DialectOf returns the dialect for a version such as "cdk-mintd/0.18.3".
func DialectOf(version string) Dialect { return dialects[software(version)] }

// IgnoresFinalExpiry reports whether a mint of this version publishes a keyset's final expiry, but still takes its ecash afterwards.
func IgnoresFinalExpiry(version string) bool { return software(version) == "nutshell" }

// newLocksFrom is the first version of each software that has the present message for SIG_ALL.
var newLocksFrom = map[string][]int{"nutshell": {0, 20, 3}, "cdk-mintd": {0, 14}}

// HasOldLocks reports whether a mint of this version has SIG_ALL cover secrets and outputs alone, and
// may want a preimage in every witness of a hash lock.
func HasOldLocks(version string) bool {
	_, number, _ := strings.Cut(version, "/")
	var parts []int
	for part := range strings.SplitSeq(number, ".") {
		n, err := strconv.Atoi(part)
		if err != nil {
			break
		}
		parts = append(parts, n)
	}
	return len(parts) >= 2 && slices.Compare(parts, newLocksFrom[software(version)]) < 0
}

func software(version string) string {
	name, _, _ := strings.Cut(strings.ToLower(version), "/")
	return name
}
