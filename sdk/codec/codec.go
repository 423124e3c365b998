// Package codec reads and writes JSON as encoding/json does, and reads hex. It exists for the size of
// core.wasm: the standard decoders bring fmt and much of reflect into every download. The tests hold
// it to their results.
//
// It takes strings, booleans, int, int32, int64, uint64, pointers, slices, maps with text keys and
// structs, with the tags "name", "name,omitempty" and "-". Interfaces are written but not read. A
// type can read itself as an [Unmarshaler] or an encoding.TextUnmarshaler, and write itself as an
// encoding.TextMarshaler. There are no floats.
package codec

import "errors"

// MaxDepth is the deepest nesting that is read.
const MaxDepth = 64

// ErrSyntax reports data that is not JSON, or is nested deeper than MaxDepth.
var ErrSyntax = errors.New("not valid JSON")

// ErrUnsupported reports a Go type that this package does not take.
var ErrUnsupported = errors.New("unsupported type")

// TypeError reports a value that does not fit its Go type. It holds nothing of the data.
type TypeError struct {
	// Field is the path of struct fields that leads to the value, such as "keysets.id".
	Field string
}

func (e *TypeError) Error() string { return "wrong type at " + e.Field }

// Unmarshaler is a type that reads itself from one valid JSON value.
type Unmarshaler interface{ UnmarshalJSON([]byte) error }

// Raw is a JSON value that is left to be read later.
type Raw []byte

// UnmarshalJSON implements Unmarshaler.
func (r *Raw) UnmarshalJSON(data []byte) error {
	*r = append(Raw(nil), data...)
	return nil
}
