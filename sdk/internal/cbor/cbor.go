// Package cbor reads and writes the part of CBOR (RFC 8949) that tokens and requests use, and skips
// the rest. A general library would add over 100 KB to every download; the tests hold this
// code to the results of fxamacker/cbor.
package cbor

import (
	"encoding/binary"
	"errors"
	"math/bits"
	"unicode/utf8"

	"nutveil/sdk/internal/wire"
)

// Major is the type of an item.
type Major byte

// The major types.
const (
	Uint Major = iota
	negative
	Bytes
	Text
	Array
	Map
	tag
	simple
)

const (
	indefinite = 31
	null       = 0xf6
	undefined  = 0xf7
	longSimple = 0xf8
	stop       = 0xff
)

// The two items that Bool reads.
const (
	False = 0xf4
	True  = 0xf5
)

// ErrMalformed reports data that is not CBOR, or an item of another type than was asked for.
var ErrMalformed = errors.New("malformed")

// AppendHead appends the shortest head for an item of the given value or length.
func AppendHead(data []byte, major Major, n uint64) []byte {
	if n < 24 {
		return append(data, byte(major)<<5|byte(n))
	}
	sizeLog := bits.Len(uint(bits.Len64(n)-1) / 8)
	data = append(data, byte(major)<<5|byte(24+sizeLog))
	return append(data, binary.BigEndian.AppendUint64(nil, n)[8-1<<sizeLog:]...)
}

// AppendString appends a byte or text string.
func AppendString(data []byte, major Major, s string) []byte {
	return append(AppendHead(data, major, uint64(len(s))), s...)
}

// Reader reads items in order. After an error it returns zero values, and Err keeps the first one.
type Reader struct {
	Data  []byte // what is left
	Err   error
	depth int
}

// Fail stops the reader with err, unless it has stopped already.
func (r *Reader) Fail(err error) {
	if r.Err == nil {
		r.Err = err
	}
	r.Data = nil
}

func (r *Reader) take(n uint64) []byte {
	if n > uint64(len(r.Data)) {
		r.Fail(wire.ErrCutOff)
		return nil
	}
	taken := r.Data[:n]
	r.Data = r.Data[n:]
	return taken
}

func (r *Reader) accept(b byte) bool {
	found := len(r.Data) > 0 && r.Data[0] == b
	if found {
		r.take(1)
	}
	return found
}

// head reads the head of an item of type want. open means that its length is indefinite.
func (r *Reader) head(want Major) (n uint64, open bool) {
	first := r.take(1)
	if first == nil {
		return 0, false
	}
	switch info := first[0] & 31; {
	case Major(first[0]>>5) != want:
		r.Fail(ErrMalformed)
	case info < 24:
		n = uint64(info)
	case info < 28:
		for _, b := range r.take(1 << (info - 24)) {
			n = n<<8 | uint64(b)
		}
	case info == indefinite && want >= Bytes && want <= Map:
		open = true
	default:
		r.Fail(ErrMalformed)
	}
	return n, open
}

// Uint reads an unsigned integer.
func (r *Reader) Uint() uint64 {
	n, _ := r.head(Uint)
	return n
}

// Bool reads true or false.
func (r *Reader) Bool() bool {
	if r.accept(False) {
		return false
	}
	if !r.accept(True) {
		r.Fail(ErrMalformed)
	}
	return r.Err == nil
}

// String reads a byte or text string.
func (r *Reader) String(major Major) string {
	s := r.bytes(major)
	if major == Text && !utf8.Valid(s) {
		r.Fail(ErrMalformed)
	}
	return string(s)
}

func (r *Reader) bytes(major Major) []byte {
	n, open := r.head(major)
	s := r.take(n)
	if open {
		s = nil
		for r.Err == nil && !r.accept(stop) {
			if n, open = r.head(major); open {
				r.Fail(ErrMalformed)
			}
			s = append(s, r.take(n)...)
		}
	}
	return s
}

// Each calls read once for every element of an array, or every pair of a map.
func (r *Reader) Each(major Major, read func()) {
	n, open := r.head(major)
	r.nested(func() {
		for i := uint64(0); r.Err == nil && (i < n || open && !r.accept(stop)); i++ {
			read()
		}
	})
}

func (r *Reader) nested(read func()) {
	if r.depth++; r.depth > wire.MaxDepth {
		r.Fail(wire.ErrTooDeep)
	} else {
		read()
	}
	r.depth--
}

// Fields reads a map. read consumes the value of each text key; null values and other keys are skipped.
func (r *Reader) Fields(read func(key string)) {
	r.Each(Map, func() {
		if r.next() != Text {
			r.Skip()
			r.Skip()
		} else if key := r.String(Text); !r.accept(null) && !r.accept(undefined) {
			read(key)
		}
	})
}

func (r *Reader) next() Major {
	if len(r.Data) == 0 {
		r.Fail(wire.ErrCutOff)
		return Uint
	}
	return Major(r.Data[0] >> 5)
}

// Skip passes over one item of any type.
func (r *Reader) Skip() {
	switch major := r.next(); major {
	case Bytes, Text:
		r.bytes(major)
	case Array:
		r.Each(Array, r.Skip)
	case Map:
		r.Each(Map, func() { r.Skip(); r.Skip() })
	case tag:
		r.head(tag)
		r.nested(r.Skip)
	case simple:
		// Values below 32 have no two-byte form.
		if len(r.Data) > 1 && r.Data[0] == longSimple && r.Data[1] < 32 {
			r.Fail(ErrMalformed)
		}
		r.head(simple)
	case Uint, negative:
		r.head(major)
	}
}
