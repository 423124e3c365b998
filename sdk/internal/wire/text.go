package wire

import (
	"encoding/hex"
	"strings"
	"unicode"
	"unicode/utf8"

	"nutveil/sdk/codec"
)

// Blank reports whether r is white space or one of the invisible characters that copying adds.
func Blank(r rune) bool {
	return unicode.IsSpace(r) || r == 0 || r == 0xad || r == 0xfeff || r == 0xfffd ||
		r >= 0x200b && r <= 0x200f || r >= 0x202a && r <= 0x202e || r >= 0x2060 && r <= 0x2069
}

// Unescape undoes percent-encoding, and leaves a stray % alone.
func Unescape(text string) string {
	if !strings.Contains(text, "%") {
		return text
	}
	plain := make([]byte, 0, len(text))
	for i := 0; i < len(text); i++ {
		b := [1]byte{text[i]}
		if text[i] == '%' && i+2 < len(text) && codec.FillHex(b[:], text[i+1:i+3]) {
			i += 2
		}
		plain = append(plain, b[0])
	}
	return string(plain)
}

// Reveal writes out, as words of their own, the bytes that are hidden after an emoji as variation
// selectors: U+FE00 to U+FE0F stand for 0 to 15, and U+E0100 and up for the rest. The first sixteen
// also choose how an emoji looks, so they do not start a hidden text.
func Reveal(text string) string {
	if !strings.Contains(text, "\xf3\xa0") {
		return text
	}
	var plain []byte
	hiding := false
	for _, r := range text {
		hidden := r >= 0xe0100 && r <= 0xe01ef || hiding && r >= 0xfe00 && r <= 0xfe0f
		if hidden != hiding {
			plain, hiding = append(plain, ' '), hidden
		}
		switch {
		case !hidden:
			plain = utf8.AppendRune(plain, r)
		case r >= 0xe0100:
			plain = append(plain, byte(r-0xe0100+16))
		default:
			plain = append(plain, byte(r-0xfe00))
		}
	}
	return string(plain)
}

// Clip bounds text from another party before it goes into a message, and drops control characters.
func Clip(text string, limit int) string {
	if len(text) > limit {
		text = strings.ToValidUTF8(text[:limit], "") + "…"
	}
	return strings.Map(func(r rune) rune {
		if r < ' ' || r == 0x7f {
			return ' '
		}
		return r
	}, text)
}

// Escape percent-encodes text for one segment of a path or one value of a query. net/url would
// bring address parsing into the download.
func Escape(text string) string {
	var escaped []byte
	for _, c := range []byte(text) {
		if IsAlphanumeric(c) || c == '-' || c == '_' || c == '.' || c == '~' {
			escaped = append(escaped, c)
		} else {
			escaped = append(escaped, "%"+strings.ToUpper(hex.EncodeToString([]byte{c}))...)
		}
	}
	return string(escaped)
}

// IsAlphanumeric reports whether c is an ASCII letter or digit.
func IsAlphanumeric(c byte) bool { return c >= '0' && c <= '9' || c|0x20 >= 'a' && c|0x20 <= 'z' }

// escapes undoes what Markdown and JSON do to base64 and to the line breaks around it.
var escapes = [][2]string{{`\_`, "_"}, {`\-`, "-"}, {`\+`, "+"}, {`\/`, "/"}, {`\n`, "\n"}, {`\r`, "\r"}}

// Join removes white space and the marks of quoted lines from pasted text, undoes backslash escapes
// and percent-encoding, also when it was applied twice, reveals what an emoji hides, and turns other
// non-ASCII characters into DEL. gaps[i] tells that white space stood before byte i.
func Join(text string) (joined string, gaps []bool) {
	text = Reveal(Unescape(Unescape(text)))
	for _, escape := range escapes {
		text = strings.ReplaceAll(text, escape[0], escape[1])
	}
	kept := make([]byte, 0, len(text))
	gaps = make([]bool, len(text)+1)
	lineStart := true
	for _, r := range text {
		if Blank(r) || lineStart && r == '>' {
			gaps[len(kept)] = gaps[len(kept)] || r != 0
			lineStart = lineStart || r == '\n' || r == '\r'
			continue
		}
		kept, lineStart = append(kept, byte(min(r, 0x7f))), false
	}
	return string(kept), gaps
}
