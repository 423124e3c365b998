// Package codec reads and writes JSON with encoding/json, and takes every type and tag that it does.
// It adds a limit on nesting, and errors that never quote the data, which may hold secrets. It also
// reads hex without branching on the digits.
package codec

import (
	"bytes"
	"encoding/json"
	"errors"
	"reflect"
)

// MaxDepth is the deepest nesting that is read.
const MaxDepth = 64

// ErrSyntax reports data that is not JSON, or is nested deeper than MaxDepth.
var ErrSyntax = errors.New("not valid JSON")

// ErrUnsupported reports a Go type or value that JSON cannot hold.
var ErrUnsupported = errors.New("unsupported type")

// Unmarshaler is a type that reads itself from one valid JSON value.
type Unmarshaler interface{ UnmarshalJSON([]byte) error }

// Raw is a JSON value that is left to be read later, or is written as it is.
type Raw []byte

// UnmarshalJSON implements Unmarshaler.
func (r *Raw) UnmarshalJSON(data []byte) error {
	*r = append(Raw(nil), data...)
	return nil
}

// MarshalJSON implements json.Marshaler.
func (r Raw) MarshalJSON() ([]byte, error) { return json.RawMessage(r).MarshalJSON() }

// Marshal returns value as JSON, with the keys of maps in order. Its error is ErrUnsupported or what
// a type's own method returned.
func Marshal(value any) ([]byte, error) {
	data, err := json.Marshal(value)
	switch err := err.(type) {
	case *json.UnsupportedTypeError, *json.UnsupportedValueError:
		return nil, ErrUnsupported
	case *json.MarshalerError:
		if _, quotesData := err.Err.(*json.SyntaxError); quotesData {
			return nil, ErrUnsupported
		}
		return nil, err.Err
	}
	return data, err
}

// Unmarshal reads data into the value that into points to. Its error is ErrSyntax, a *TypeError or
// what a type's own method returned, and may leave the value partly set.
func Unmarshal(data []byte, into any) error {
	if tooDeep(data) {
		return ErrSyntax
	}
	switch err := json.Unmarshal(data, into).(type) {
	case *json.SyntaxError:
		return ErrSyntax
	case *json.UnmarshalTypeError:
		return &TypeError{Field: declaredPath(reflect.TypeOf(into), err.Field)}
	default:
		return err
	}
}

// tooDeep reports whether brackets outside strings nest beyond MaxDepth.
func tooDeep(data []byte) bool {
	for i, depth := 0, 0; i < len(data); i++ {
		switch data[i] {
		case '"':
			i = closingQuote(data, i)
		case '[', '{':
			if depth++; depth > MaxDepth {
				return true
			}
		case ']', '}':
			depth--
		}
	}
	return false
}

// closingQuote returns where the string that opens at the given place ends, or the length of data.
func closingQuote(data []byte, at int) int {
	for {
		next := bytes.IndexByte(data[at+1:], '"')
		if next < 0 {
			return len(data)
		}
		at += 1 + next
		backslashes := 0
		for data[at-1-backslashes] == '\\' {
			backslashes++
		}
		if backslashes%2 == 0 {
			return at
		}
	}
}
