package routes

import (
	"regexp/syntax"
	"strings"
)

// idLetters are those that a quote's or keyset's id can have in a path.
const idLetters = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ-._~%="

// IsID reports whether text could be an id, or the start of one.
func IsID(text string) bool { return strings.Trim(text, idLetters) == "" }

// BeforeID returns a request's path up to its id, if its route ends in one.
func BeforeID(method, path string) (start string, hasID bool) {
	path, _, _ = strings.Cut(path, "?")
	start = path[:strings.LastIndexByte(path, '/')+1]
	for _, its := range OfOperation {
		for _, route := range its {
			if route == (Route{method, start + "id"}) {
				return start, true
			}
		}
	}
	return "", false
}

// MatchesSomeID reports whether a program, anchored at the start, may match start followed by an id.
// Within the id it takes every assertion as met, so it errs only towards yes.
func MatchesSomeID(program *syntax.Prog, start string) bool {
	// A place is an instruction and how much of the path is read. All within the id count as one.
	type place struct{ instruction, read int }
	seen := make([]bool, len(program.Inst)*(len(start)+1))
	for todo := []place{{program.Start, 0}}; len(todo) > 0; {
		at := todo[len(todo)-1]
		mark := &seen[at.read*len(program.Inst)+at.instruction]
		if todo = todo[:len(todo)-1]; *mark {
			continue
		}
		*mark = true
		i := &program.Inst[at.instruction]
		next, inID := place{int(i.Out), at.read}, at.read == len(start)
		passes := true
		switch i.Op {
		case syntax.InstMatch:
			return true
		case syntax.InstFail:
			passes = false
		case syntax.InstAlt, syntax.InstAltMatch:
			todo = append(todo, place{int(i.Arg), at.read})
		case syntax.InstEmptyWidth:
			before := rune(-1)
			if at.read > 0 {
				before = rune(start[at.read-1])
			}
			passes = inID || i.MatchEmptyWidth(before, rune(start[at.read]))
		case syntax.InstRune, syntax.InstRune1, syntax.InstRuneAny, syntax.InstRuneAnyNotNL:
			letters := idLetters
			if !inID {
				letters, next.read = start[at.read:at.read+1], at.read+1
			}
			passes = strings.ContainsFunc(letters, i.MatchRune)
		}
		if passes {
			todo = append(todo, next)
		}
	}
	return false
}
