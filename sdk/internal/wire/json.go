// Package wire reads what other parties send, within limits: a mint's JSON, base64 and pasted text.
package wire

import (
	"errors"
	"strconv"
	"strings"

	"nutveil/sdk/codec"
	"nutveil/sdk/fault"
)

const (
	// MaxReplyBytes is the size of the largest reply that is read. js/src/http.ts stops at the same size.
	MaxReplyBytes = 4 << 20
	// MaxDepth is the deepest nesting of JSON or CBOR that is read.
	MaxDepth = 32
	// MaxValues is the most JSON values that are read. Two bytes of text can take a hundred in memory.
	MaxValues = 100_000
)

// ErrTooDeep reports nesting beyond MaxDepth.
var ErrTooDeep = errors.New("nested more than " + strconv.Itoa(MaxDepth) + " levels deep")

// ErrTooMany reports more than MaxValues values.
var ErrTooMany = errors.New("made of more than " + strconv.Itoa(MaxValues) + " values")

// ErrCutOff reports data that ends inside a value.
var ErrCutOff = errors.New("cut off")

// ObjectLength returns the length of the JSON object or array at the start of data. It looks only
// at brackets, commas and strings, so that depth and size are bounded before a parser allocates.
func ObjectLength(data []byte) (int, error) {
	depth, values, inString := 0, 1, false
	for i := 0; i < len(data); i++ {
		switch c := data[i]; {
		case inString && c == '\\':
			i++
		case c == '"':
			inString = !inString
		case inString:
		case c == ',':
			if values++; values > MaxValues {
				return 0, ErrTooMany
			}
		case c == '{' || c == '[':
			if depth++; depth > MaxDepth {
				return 0, ErrTooDeep
			}
		case c == '}' || c == ']':
			if depth--; depth <= 0 {
				return i + 1, nil
			}
		}
	}
	return 0, ErrCutOff
}

// TrimStart drops the white space and byte-order mark that may come before JSON.
func TrimStart(text string) string { return strings.TrimLeft(text, "\ufeff \t\r\n") }

// Reply decodes a mint's reply to the request that what describes.
func Reply(what, text string, into any) error {
	if len(text) > MaxReplyBytes {
		return fault.New(fault.LimitExceeded, "The mint's "+what+" is larger than 4 MiB.")
	}
	text = TrimStart(text)
	if strings.HasPrefix(text, "<") {
		return BadReply(what, "is HTML, not JSON. Check the mint's URL and any proxy in front of it")
	}
	if !strings.HasPrefix(text, "{") {
		return BadReply(what, "is not a JSON object")
	}
	data := []byte(text)
	if _, err := ObjectLength(data); err != nil {
		return BadReply(what, "is "+err.Error())
	}
	if err := codec.Unmarshal(data, into); err != nil {
		return BadReply(what, Describe(err))
	}
	return nil
}

// BadReply returns the error for a reply with the given problem.
func BadReply(what, problem string) error {
	return fault.New(fault.InvalidReply, "The mint's "+what+" "+problem+".")
}

// Describe words a decoding error without quoting the data, which may hold secrets.
func Describe(err error) string {
	if mistyped, ok := errors.AsType[*codec.TypeError](err); ok {
		return "has a value of the wrong type at " + strconv.Quote(mistyped.Field)
	}
	if fault.CodeOf(err) == fault.InvalidAmount {
		return "has an amount that is not a whole number from 0 to 2^64 - 1"
	}
	return "is not valid JSON"
}

// Body encodes a request made of strings, numbers, slices and structs, which cannot fail.
func Body(request any) string {
	data, _ := codec.Marshal(request)
	return string(data)
}
