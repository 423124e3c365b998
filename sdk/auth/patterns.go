package auth

import (
	"regexp"
	"regexp/syntax"
	"strings"
	"sync"

	"nutveil/sdk/internal/routes"
)

// maxStates bounds a compiled expression, which counted repetition multiplies.
const maxStates = 1000

// matchesStart reports whether an expression matches a prefix of path, in time linear in the path.
func matchesStart(expression, path string) bool {
	pattern := cachedPattern(expression)
	return pattern != nil && pattern.MatchString(path)
}

// matchesSomeID reports whether an expression may match start followed by an id.
func matchesSomeID(expression, start string) bool {
	pattern := cachedPattern(expression)
	return pattern != nil && routes.MatchesSomeID(pattern.program, start)
}

type pattern struct {
	*regexp.Regexp
	program *syntax.Prog
}

// compiled saves compiling a mint's patterns again for each request. An invalid one is stored as nil.
var compiled struct {
	sync.Mutex
	patterns map[string]*pattern
}

func cachedPattern(expression string) *pattern {
	compiled.Lock()
	defer compiled.Unlock()
	found, known := compiled.patterns[expression]
	if !known {
		if compiled.patterns == nil || len(compiled.patterns) >= 2*MaxPatterns {
			compiled.patterns = map[string]*pattern{}
		}
		found = compile(expression)
		compiled.patterns[expression] = found
	}
	return found
}

// compile returns nil if expression is invalid, too large or not about ASCII. It measures first, since
// regexp's own limits allow a hundred megabytes, and folding the case of a wide class is slow.
func compile(expression string) *pattern {
	if strings.ContainsFunc(expression, func(r rune) bool { return r < ' ' || r > '~' }) || strings.Contains(expression, `\x`) {
		return nil
	}
	parsed, err := syntax.Parse(expression, syntax.Perl&^syntax.UnicodeGroups)
	if err != nil || states(parsed) >= maxStates {
		return nil
	}
	// The empty group keeps regexp from also building its one-pass matcher, which takes more memory.
	matcher, err := regexp.Compile("(?:)^(?:" + expression + ")")
	if err != nil {
		return nil
	}
	program, _ := syntax.Compile(parsed.Simplify())
	return &pattern{matcher, program}
}

// states counts the characters, classes, anchors, groups and choices of e, with repetitions written out.
func states(e *syntax.Regexp) (count int) {
	for _, sub := range e.Sub {
		count += states(sub)
	}
	switch e.Op {
	case syntax.OpConcat:
		return count
	case syntax.OpLiteral:
		return len(e.Rune)
	case syntax.OpAlternate:
		return count + len(e.Sub) - 1
	case syntax.OpRepeat:
		return count*max(e.Min, e.Max, 1) + max(e.Max-e.Min, 1)
	}
	return count + 1
}
