package codec

import (
	"unicode/utf16"
	"unicode/utf8"
)

// scanner reads the grammar of JSON. After an error it is at the end, and err keeps the first one.
type scanner struct {
	data      []byte
	at, depth int
	err       error
}

func (s *scanner) fail(err error) {
	if s.err == nil {
		s.err = err
	}
	s.at = len(s.data)
}

// peek returns the next byte that is not white space, or 0 at the end.
func (s *scanner) peek() byte {
	for ; s.at < len(s.data); s.at++ {
		if c := s.data[s.at]; c != ' ' && c != '\n' && c != '\r' && c != '\t' {
			return c
		}
	}
	return 0
}

// accept passes over text if it comes next.
func (s *scanner) accept(text string) bool {
	found := len(s.data)-s.at >= len(text) && string(s.data[s.at:s.at+len(text)]) == text
	if found {
		s.at += len(text)
	}
	return found
}

func (s *scanner) expect(c byte) {
	if s.peek() == c {
		s.at++
	} else {
		s.fail(ErrSyntax)
	}
}

// each calls read for every member of the array or object that comes next and ends with closer.
func (s *scanner) each(closer byte, read func()) {
	s.at++
	if s.depth++; s.depth > MaxDepth {
		s.fail(ErrSyntax)
	}
	for first := true; s.err == nil && s.peek() != closer; first = false {
		if !first {
			s.expect(',')
		}
		read()
	}
	s.expect(closer)
	s.depth--
}

// skip passes over one value and returns it.
func (s *scanner) skip() []byte {
	first := s.peek()
	start := s.at
	switch {
	case first == '"':
		s.text()
	case first == '[':
		s.each(']', func() { s.skip() })
	case first == '{':
		s.each('}', func() { s.text(); s.expect(':'); s.skip() })
	case !s.accept("null") && !s.accept("true") && !s.accept("false"):
		s.number()
	}
	return s.data[start:s.at]
}

func (s *scanner) number() {
	s.accept("-")
	if !s.accept("0") {
		s.digits()
	}
	if s.accept(".") {
		s.digits()
	}
	if s.accept("e") || s.accept("E") {
		_ = s.accept("+") || s.accept("-")
		s.digits()
	}
}

func (s *scanner) digits() {
	start := s.at
	for s.at < len(s.data) && s.data[s.at]-'0' < 10 {
		s.at++
	}
	if s.at == start {
		s.fail(ErrSyntax)
	}
}

// text reads a string. The result may be part of the data. What is not UTF-8 becomes U+FFFD.
func (s *scanner) text() []byte {
	s.expect('"')
	var text []byte
	for s.err == nil {
		rest := s.data[s.at:]
		n := plainLength(rest)
		s.at += n
		if n == len(rest) || rest[n] < ' ' {
			break
		}
		if rest[n] == '"' {
			if s.at++; text == nil {
				return rest[:n]
			}
			return append(text, rest[:n]...)
		}
		text = utf8.AppendRune(append(text, rest[:n]...), s.rune())
	}
	s.fail(ErrSyntax)
	return nil
}

// special is 1 for a byte that may not stand for itself in a string, and otherwise 0.
var special = func() (table [256]byte) {
	for c := range table {
		if c < ' ' || c >= utf8.RuneSelf || c == '"' || c == '\\' || c == '<' || c == '>' || c == '&' {
			table[c] = 1
		}
	}
	return table
}()

// plainLength counts the bytes at the start of text that are not special. Branches are slow in Go's
// WebAssembly and most text is hex, so it takes eight bytes at a time.
func plainLength[T string | []byte](text T) int {
	n := 0
	for ; n+8 <= len(text); n += 8 {
		b := text[n : n+8]
		if special[b[0]]|special[b[1]]|special[b[2]]|special[b[3]]|special[b[4]]|special[b[5]]|special[b[6]]|special[b[7]] != 0 {
			break
		}
	}
	for n < len(text) && special[text[n]] == 0 {
		n++
	}
	return n
}

// The characters with a short escape, and the letters that stand for them.
const shortEscaped, shortEscapes = "\"\\\b\f\n\r\t/", `"\bfnrt/`

// rune reads an escape or another special character.
func (s *scanner) rune() rune {
	rest := s.data[s.at:]
	if rest[0] != '\\' {
		r, size := utf8.DecodeRune(rest)
		s.at += size
		return r
	}
	for i := range len(shortEscapes) {
		if len(rest) > 1 && rest[1] == shortEscapes[i] {
			s.at += 2
			return rune(shortEscaped[i])
		}
	}
	r := codeUnit(rest)
	if r < 0 {
		s.fail(ErrSyntax)
		return r
	}
	if s.at += codeUnitLength; utf16.IsSurrogate(r) {
		if r = utf16.DecodeRune(r, codeUnit(s.data[s.at:])); r != utf8.RuneError {
			s.at += codeUnitLength
		}
	}
	return r
}

const codeUnitLength = len(`\u0000`)

// codeUnit returns the value of the \u escape at the start of data, or -1.
func codeUnit(data []byte) rune {
	var unit [2]byte
	if len(data) < codeUnitLength || string(data[:2]) != `\u` || !FillHex(unit[:], string(data[2:codeUnitLength])) {
		return -1
	}
	return rune(unit[0])<<8 | rune(unit[1])
}
