package pattern

import (
	"strconv"
	"strings"

	"nutveil/sdk/internal/wire"
)

// Compile returns nil if expression is invalid, outside the supported syntax or too large.
func Compile(expression string) *Pattern {
	if strings.ContainsFunc(expression, func(r rune) bool { return r < ' ' || r > '~' }) {
		return nil
	}
	c := &compiler{rest: expression, states: []state{{op: accept}}}
	whole := c.alternatives()
	start := whole(0)
	if c.failed || c.rest != "" {
		return nil
	}
	return &Pattern{c.states, start}
}

// piece is a parsed part of an expression. Each call adds a copy of its states that leads on to
// next, and returns the first.
type piece func(next int) int

type compiler struct {
	rest   string
	states []state
	failed bool
}

func (c *compiler) require(condition bool) {
	if !condition {
		c.failed, c.rest = true, ""
	}
}

func (c *compiler) accept(text string) (found bool) {
	c.rest, found = strings.CutPrefix(c.rest, text)
	return found
}

func (c *compiler) take() (char byte) {
	if c.require(c.rest != ""); !c.failed {
		char, c.rest = c.rest[0], c.rest[1:]
	}
	return char
}

func (c *compiler) add(s state) int {
	c.require(len(c.states) < MaxStates)
	c.states = append(c.states, s)
	return len(c.states) - 1
}

func (c *compiler) either(a, b int) int { return c.add(state{op: fork, next: a, other: b}) }

func (c *compiler) single(kind op, chars charset) piece {
	return func(next int) int { return c.add(state{op: kind, next: next, chars: chars}) }
}

func (c *compiler) alternatives() piece {
	first := c.sequence()
	if !c.accept("|") {
		return first
	}
	others := c.alternatives()
	return func(next int) int { return c.either(first(next), others(next)) }
}

func (c *compiler) sequence() piece {
	if c.rest == "" || c.rest[0] == '|' || c.rest[0] == ')' {
		return func(next int) int { return next }
	}
	first := c.repeated(c.atom())
	others := c.sequence()
	return func(next int) int { return first(others(next)) }
}

func (c *compiler) atom() piece {
	var chars charset
	switch char := c.take(); char {
	case '^':
		return c.single(atStart, chars)
	case '$':
		return c.single(atEnd, chars)
	case '(':
		return c.group()
	case '[':
		chars = c.class()
	case '.':
		chars.add('\n', '\n')
		chars = chars.inverse()
	default:
		c.require(char != '*' && char != '+' && char != '?' && char != '{')
		if literal, ok := c.member(char, &chars); ok {
			chars.add(literal, literal)
		}
	}
	return c.single(consume, chars)
}

func (c *compiler) group() piece {
	if !c.accept("?:") && (c.accept("?P<") || c.accept("?<")) {
		name, rest, _ := strings.Cut(c.rest, ">")
		c.rest = rest
		c.require(name != "" && !strings.ContainsFunc(name, func(r rune) bool { return r != '_' && !wire.IsAlphanumeric(byte(r)) }))
	}
	inside := c.alternatives()
	c.require(c.accept(")"))
	return inside
}

func (c *compiler) class() (chars charset) {
	inverted := c.accept("^")
	for first := true; !c.failed && (first || !c.accept("]")); first = false {
		c.require(!strings.HasPrefix(c.rest, "[:"))
		low, ok := c.member(c.take(), &chars)
		if !ok {
			continue
		}
		high := low
		if !strings.HasPrefix(c.rest, "-]") && c.accept("-") {
			high, ok = c.member(c.take(), &chars)
			c.require(ok && low <= high)
		}
		chars.add(low, high)
	}
	if inverted {
		return chars.inverse()
	}
	return chars
}

// member reads the character or escape that starts with char. It returns a literal, or adds a class to chars.
func (c *compiler) member(char byte, chars *charset) (literal byte, ok bool) {
	if char != '\\' {
		return char, true
	}
	if char = c.take(); !wire.IsAlphanumeric(char) {
		return char, true
	}
	var ranges string
	switch char {
	case 'd', 'D':
		ranges = "09"
	case 'w', 'W':
		ranges = "09AZ__az"
	case 's', 'S':
		ranges = "\t\n\f\r  "
	}
	c.require(ranges != "")
	var named charset
	for i := 0; i < len(ranges); i += 2 {
		named.add(ranges[i], ranges[i+1])
	}
	if char < 'a' {
		named = named.inverse()
	}
	chars[0], chars[1] = chars[0]|named[0], chars[1]|named[1]
	return 0, false
}

const unbounded = -1

func (c *compiler) repeated(atom piece) piece {
	least, most := 0, unbounded
	switch {
	case c.accept("*"):
	case c.accept("+"):
		least = 1
	case c.accept("?"):
		most = 1
	case c.accept("{"):
		least, most = c.counts()
	default:
		return atom
	}
	c.accept("?") // Laziness does not change whether there is a match.
	return func(next int) int {
		if most == unbounded {
			loop := c.either(next, next)
			body := atom(loop)
			c.states[loop].other, next = body, loop
		}
		// Every copy costs a state, even of an empty group, so that MaxStates bounds the work too.
		for copies := max(least, most); copies > 0 && !c.failed; copies-- {
			body := atom(next)
			if copies > least {
				next = c.either(body, next)
			} else {
				next = c.either(body, body)
			}
		}
		return next
	}
}

// counts reads "n}", "n,}" or "n,m}".
func (c *compiler) counts() (least, most int) {
	inside, rest, closed := strings.Cut(c.rest, "}")
	c.rest = rest
	low, high, ranged := strings.Cut(inside, ",")
	least = c.count(low)
	switch {
	case !ranged:
		most = least
	case high == "":
		most = unbounded
	default:
		most = c.count(high)
	}
	c.require(closed && (most == unbounded || least <= most))
	return least, most
}

func (c *compiler) count(digits string) int {
	n, _ := strconv.Atoi(digits)
	c.require(n >= 0 && n <= MaxStates && strconv.Itoa(n) == digits)
	return n
}
