package pattern

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
)

var supported = []string{
	``, `^/v1/mint/.*`, `/v1/(mint|melt)/.+$`, `^/v1/swap$`, `/v1/(?:mint|)/?[a-z0-9_-]+`, `/v1/keys/[^/]{2,4}$`, `\/v\d\/\w+\S*?$`,
	`(?P<version>/v1)(?<rest>/.*)`, `[]a-][^]\d]\W\D\s`, `(a*)*b`, `(a|ab)(c|bcd)$`, `a{2}b{1,}c{0}`, `(^a|b$)+`, `(){3}]}`, `[\.-9\w-]`, `a??$`,
}

var paths = []string{"", "/v1/swap", "/v1/swap/", "/v1/mint/bolt11", "/v1/melt/", "/v1//x", "/v1/keys/ab", "/v1/keys/é", "aab", "abcd", "]}", "-x.y ", "a\n", "b", "."}

// agree requires that whatever compiles here means the same to Go's regexp.
func agree(t *testing.T, expression string, paths ...string) (compiled bool) {
	t.Helper()
	ours := Compile(expression)
	if ours == nil {
		return false
	}
	theirs, err := regexp.Compile(expression)
	if err != nil {
		t.Fatalf("%q compiles, but regexp says: %v", expression, err)
	}
	for _, path := range paths {
		at := theirs.FindStringIndex(path)
		if want := at != nil && at[0] == 0; ours.MatchStart(path) != want {
			t.Fatalf("%q on %q: regexp says %v", expression, path, want)
		}
	}
	return true
}

func TestSupportedSyntax(t *testing.T) {
	for _, expression := range supported {
		if !agree(t, expression, paths...) {
			t.Errorf("%q does not compile", expression)
		}
	}
}

func TestRandomExpressions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func(most int, from ...string) (text string) {
		for range random.IntN(most) {
			text += from[random.IntN(len(from))]
		}
		return text
	}
	compiled := 0
	for range 10_000 {
		expression := draw(9, strings.Fields(`a a b / . ( ) (a|b) (?: | * + ? {2} {1,2} {0,} ^ $ [ab] [^a] [ ] - \w \.`)...)
		if agree(t, expression, draw(7, "a", "b", "/"), draw(4, "a", "b", ".", "-", "é"), "") {
			compiled++
		}
	}
	if compiled < 2000 {
		t.Errorf("only %d expressions were compared", compiled)
	}
}

func TestRefusals(t *testing.T) {
	for _, expression := range strings.Fields(`( ) a)|(b [a [z-a] [a-\d] * a** a{2}{3} a{ a{,2} a{2,1} a{01} a{-1} \ \1 \b \pL \x41 (?i)a (?=a) (?P<>a) [[:alpha:]] é
		a{1001} (a{100}){100} (((){999}){999}){999} ((((((((((a+)+)+)+)+)+)+)+)+)+)+`) {
		if Compile(expression) != nil {
			t.Errorf("%q compiles", expression)
		}
	}
}

func TestStateLimit(t *testing.T) {
	if Compile(strings.Repeat("a", MaxStates-1)) == nil || Compile(strings.Repeat("a", MaxStates)) != nil {
		t.Error("the limit is not at MaxStates")
	}
}

// A backtracking engine would never finish these.
func TestNoBacktracking(t *testing.T) {
	for _, expression := range []string{`(a+)+$`, `(a|a)*b`, `(.*){50}b`} {
		if Compile(expression).MatchStart(strings.Repeat("a", 2000) + "!") {
			t.Errorf("%q matches", expression)
		}
	}
}

func FuzzPattern(f *testing.F) {
	for i, expression := range supported {
		f.Add(expression, paths[i%len(paths)])
	}
	f.Fuzz(func(t *testing.T, expression, path string) {
		if len(expression) <= 256 {
			agree(t, expression, append(paths, path)...)
		}
	})
}
