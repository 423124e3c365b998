package cbor

import (
	"bytes"
	"encoding/hex"
	"errors"
	"strings"
	"testing"

	reference "github.com/fxamacker/cbor/v2"

	"nutveil/sdk/internal/wire"
	"nutveil/tests/testkit"
)

func TestWritingAgreesWithTheReference(t *testing.T) {
	for shift := range 65 {
		for _, n := range []uint64{1<<shift - 1, 1 << shift, 23, 24} {
			data := AppendHead(nil, Uint, n)
			if r := (Reader{Data: data}); !bytes.Equal(data, testkit.Must(reference.Marshal(n))) || r.Uint() != n {
				t.Errorf("%d is written as %x", n, data)
			}
		}
	}
	for _, length := range []int{0, 23, 24, 255, 256, 65535, 65536} {
		s := strings.Repeat("x", length)
		if !bytes.Equal(AppendString(nil, Text, s), testkit.Must(reference.Marshal(s))) ||
			!bytes.Equal(AppendString(nil, Bytes, s), testkit.Must(reference.Marshal([]byte(s)))) {
			t.Errorf("a string of %d bytes differs", length)
		}
	}
}

func TestDepthLimit(t *testing.T) {
	for _, opener := range []string{"\x81", "\xa1\x00", "\xc6"} {
		for depth, want := range map[int]error{wire.MaxDepth: nil, wire.MaxDepth + 1: wire.ErrTooDeep, 100_000: wire.ErrTooDeep} {
			r := Reader{Data: []byte(strings.Repeat(opener, depth) + "\x00")}
			if r.Skip(); r.Err != want {
				t.Errorf("%x at depth %d: %v", opener, depth, r.Err)
			}
		}
	}
}

// FuzzSkip requires the same verdict as the reference on whether an item is well formed, and where it ends.
func FuzzSkip(f *testing.F) {
	for _, seed := range strings.Fields(`00 1818 3b7fffffffffffffff 4101 5f41014102ff 7f61616162ff 62c3a9 820102 9f0102ff a1616101 bf616101ff c11a514b67b0
		f4 f7 f820 f93c00 fb3ff199999999999a 1c ff 81ff 5f6161ff 5f5fffff bf6161ff 9bffffffffffffffff 5bffffffffffffffff 1f df00 f800 61ff 7f61c361a9ff 18`) {
		f.Add(testkit.Must(hex.DecodeString(seed)))
	}
	mode := testkit.Must(reference.DecOptions{MaxNestedLevels: 1000}.DecMode())
	f.Fuzz(func(t *testing.T, data []byte) {
		r := Reader{Data: data}
		r.Skip()
		rest, err := mode.UnmarshalFirst(data, new(reference.RawMessage))
		switch {
		case errors.Is(r.Err, wire.ErrTooDeep):
		case r.Err == nil && err != nil:
			// The reference also knows what the content of some tags must be.
			if mode.Wellformed(data[:len(data)-len(r.Data)]) != nil {
				t.Fatalf("%x is accepted; the reference says %v", data, err)
			}
		case (r.Err == nil) != (err == nil) || err == nil && len(rest) != len(r.Data):
			t.Fatalf("%x: %v with %d left; the reference says %v with %d left", data, r.Err, len(r.Data), err, len(rest))
		}
	})
}
