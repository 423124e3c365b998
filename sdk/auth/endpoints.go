package auth

import (
	"strconv"
	"strings"

	"nutveil/sdk/fault"
	"nutveil/sdk/internal/routes"
	"nutveil/sdk/quirks"
)

// Limits on one list of protected endpoints.
const (
	MaxEndpoints  = 1000
	MaxPatterns   = 100
	MaxPathLength = 256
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
		return !how.NoPatterns && matchesStart(entry, path)
	case strings.HasSuffix(entry, "*"):
		return strings.HasPrefix(path, entry[:len(entry)-1])
	}
	child, below := strings.CutPrefix(path, entry+"/")
	return path == entry || how.CoversChildren && below && !strings.Contains(child, "/")
}

// coversSomeID reports whether an entry singles out a path that is start followed by an id.
func coversSomeID(entry, start string, how Matching) bool {
	if len(entry) > MaxPathLength {
		return false
	}
	if isPattern(entry) {
		return !how.NoPatterns && matchesSomeID(entry, start)
	}
	id, below := strings.CutPrefix(strings.TrimSuffix(entry, "*"), start)
	return below && id != "" && routes.IsID(id)
}

func isPattern(entry string) bool {
	return strings.HasPrefix(entry, "^") || strings.HasSuffix(entry, "$") ||
		strings.Contains(entry, ".*") || strings.Contains(entry, ".+") || strings.ContainsAny(entry, `([|\`)
}
