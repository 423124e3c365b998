// Package pattern matches paths against the regular expressions that mints list, in time linear in
// the path. Go's regexp would add an eighth to core.wasm; the tests hold this code to its results.
//
// It takes ASCII expressions made of literals, escaped punctuation, ".", classes, \d \w \s and their
// capitals, groups (also "(?:" and named ones), "|", "*", "+", "?", "{n,m}", "^" and "$".
package pattern

// MaxStates bounds a compiled expression, which counted repetition multiplies.
const MaxStates = 1000

// Pattern is a nondeterministic automaton. State 0 accepts.
type Pattern struct {
	states []state
	start  int
}

type op uint8

const (
	accept  op = iota
	consume    // one character of chars, then next
	fork       // both next and other
	atStart
	atEnd
)

type state struct {
	op          op
	next, other int
	chars       charset
}

// charset has a bit for each ASCII character. NUL's, which no path holds, stands for all others too.
type charset [2]uint64

func (s *charset) add(low, high byte) {
	for c := low; c <= high; c++ {
		s[c/64] |= 1 << (c % 64)
	}
}

func (s charset) inverse() charset { return charset{^s[0], ^s[1]} }

func (s charset) has(r rune) bool {
	if r > 127 {
		r = 0
	}
	return s[r/64]>>(r%64)&1 == 1
}

// MatchStart reports whether the expression matches a prefix of path. It follows all possible states
// at once, and so never backtracks.
func (p *Pattern) MatchStart(path string) bool {
	w := walk{states: p.states, end: len(path), seenAt: make([]int, len(p.states))}
	arrived := []int{p.start}
	for at, r := range path {
		if w.enterAll(arrived, at) {
			return true
		}
		arrived = arrived[:0]
		for _, s := range w.waiting {
			if s.chars.has(r) {
				arrived = append(arrived, s.next)
			}
		}
		if len(arrived) == 0 {
			return false
		}
	}
	return w.enterAll(arrived, len(path))
}

type walk struct {
	states  []state
	end     int
	seenAt  []int    // for each state, one more than the last position at which it was entered
	waiting []*state // the states that want the next character
}

// enterAll moves on from states as far as it can without a character, and reports whether one accepts.
func (w *walk) enterAll(states []int, at int) bool {
	w.waiting = w.waiting[:0]
	for _, i := range states {
		if w.enter(i, at) {
			return true
		}
	}
	return false
}

func (w *walk) enter(i, at int) bool {
	if w.seenAt[i] == at+1 {
		return false
	}
	w.seenAt[i] = at + 1
	switch s := &w.states[i]; s.op {
	case consume:
		w.waiting = append(w.waiting, s)
		return false
	case fork:
		return w.enter(s.next, at) || w.enter(s.other, at)
	case atStart:
		return at == 0 && w.enter(s.next, at)
	case atEnd:
		return at == w.end && w.enter(s.next, at)
	}
	return true
}
