package codec_test

import (
	"bytes"
	"encoding/hex"
	"testing"

	"nutveil/sdk/codec"
)

func TestHexAgreesWithTheStandardLibrary(t *testing.T) {
	texts := []string{"", "0", "abc", "00ff10", "zz00", "00zz"}
	for pair := range 1 << 16 {
		texts = append(texts, string([]byte{byte(pair >> 8), byte(pair)}))
	}
	for _, text := range texts {
		want, err := hex.DecodeString(text)
		if got, ok := codec.DecodeHex(text); ok != (err == nil) || ok && !bytes.Equal(got, want) {
			t.Fatalf("%q: got %x, %v", text, got, ok)
		}
	}
}
