package auth

import (
	"regexp"
	"regexp/syntax"
	"strconv"
	"strings"
	"sync"

	"nutveil/sdk/fault"
	"nutveil/sdk/quirks"
)

// Limits on one list of protected endpoints.
const (
	MaxEndpoints     = 1000
	MaxPatterns      = 100
	MaxPathLength    = 256
	maxPatternStates = 1000
)

// Endpoint is one entry of a mint's protected_endpoints. Path is exact, or a prefix that ends in
// "*", or a regular expression as the earlier text of NUT-21 allowed.
type Endpoint struct {
	Method string `json:"method"`
	Path   string `json:"path"`
}

// Matching tells how entries are read.
type Matching struct {
	quirks.Dialect
	// NoPatterns makes regular expressions match nothing.
	NoPatterns bool `json:"noPatterns,omitempty"`
}

func checkLimits(endpoints []Endpoint) error {
	patterns := 0
	for _, e := range endpoints {
		if isPattern(e.Path) {
			patterns++
		}
	}
	if len(endpoints) > MaxEndpoints || patterns > MaxPatterns {
		return fault.New(fault.LimitExceeded, "The mint lists more than "+strconv.Itoa(MaxEndpoints)+" protected endpoints, or more than "+
			strconv.Itoa(MaxPatterns)+" regular expressions among them.")
	}
	return nil
}

// Match reports whether an entry covers the request. An invalid entry matches nothing.
func Match(endpoints []Endpoint, method, path string, how Matching) (bool, error) {
	if err := checkLimits(endpoints); err != nil {
		return false, err
	}
	if end := strings.IndexAny(path, "?#"); end >= 0 {
		path = path[:end]
	}
	for _, e := range endpoints {
		if (how.IgnoresMethod || strings.EqualFold(e.Method, method)) && covers(e.Path, path, how) {
			return true, nil
		}
	}
	return false, nil
}

func covers(entry, path string, how Matching) bool {
	switch {
	case entry == "" || len(entry) > MaxPathLength:
		return false
	case isPattern(entry):
		if how.NoPatterns {
			return false
		}
		pattern := compile(entry)
		return pattern != nil && pattern.MatchString(path)
	case strings.HasSuffix(entry, "*"):
		return strings.HasPrefix(path, entry[:len(entry)-1])
	}
	child, below := strings.CutPrefix(path, entry+"/")
	return path == entry || how.CoversChildren && below && !strings.Contains(child, "/")
}

func isPattern(entry string) bool {
	return strings.HasPrefix(entry, "^") || strings.HasSuffix(entry, "$") ||
		strings.Contains(entry, ".*") || strings.Contains(entry, ".+") || strings.ContainsAny(entry, `([|\`)
}

var compiled struct {
	sync.Mutex
	patterns map[string]*regexp.Regexp
}

// compile returns entry anchored at the start, or nil if it is invalid or too large.
func compile(entry string) *regexp.Regexp {
	compiled.Lock()
	defer compiled.Unlock()
	pattern, known := compiled.patterns[entry]
	if known {
		return pattern
	}
	// Parsed alone first, so that an entry cannot close the group that anchors it.
	if tree, err := syntax.Parse(entry, syntax.Perl); err == nil && states(tree) <= maxPatternStates {
		pattern, _ = regexp.Compile("^(?:" + entry + ")")
	}
	if compiled.patterns == nil || len(compiled.patterns) >= 4*MaxPatterns {
		compiled.patterns = map[string]*regexp.Regexp{}
	}
	compiled.patterns[entry] = pattern
	return pattern
}

// states estimates the size of the compiled program, which counted repetition multiplies.
func states(tree *syntax.Regexp) int {
	n := 1 + len(tree.Rune)
	for _, sub := range tree.Sub {
		n += states(sub)
	}
	if tree.Op == syntax.OpRepeat {
		n *= max(tree.Min, tree.Max, 1)
	}
	return min(n, maxPatternStates+1)
}
