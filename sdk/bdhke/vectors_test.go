package bdhke

import (
	"encoding/hex"
	"testing"

	"nutveil/sdk/internal/curve"
	"nutveil/sdk/internal/vectors"
)

// findHex returns the want hexadecimal values that follow label.
func findHex(t *testing.T, text, label string, want int) (values [][]byte) {
	t.Helper()
	for _, found := range vectors.Find(t, text, `(?m)^\s*`+label+`:\s+"?([0-9a-f]{64,66})`, want) {
		value, err := hex.DecodeString(found)
		if err != nil {
			t.Fatal(err)
		}
		values = append(values, value)
	}
	return values
}

func TestHashToCurveVectors(t *testing.T) {
	text := vectors.Read(t, "nut00.md")
	points := findHex(t, text, "Point", 3)
	for i, message := range findHex(t, text, "Message", 3) {
		if got := HashToCurve(message); got != Point(points[i]) {
			t.Errorf("vector %d: got %x", i+1, got)
		}
	}
}

func TestBlindingVectors(t *testing.T) {
	text := vectors.Read(t, "nut00.md")
	factors, blinded := findHex(t, text, "r", 2), findHex(t, text, "B_", 4)
	got, err := Blind(findHex(t, text, "x", 2), []Scalar{Scalar(factors[0]), Scalar(factors[1])})
	if err != nil || got[0] != Point(blinded[0]) || got[1] != Point(blinded[1]) {
		t.Errorf("got %x, %v", got, err)
	}

	// Signing is the mint's work, but it is the multiplication that unblinding uses.
	signed := findHex(t, text, "C_", 2)
	for i, key := range findHex(t, text, "mint private key", 2) {
		k, _ := curve.ParseScalar(Scalar(key))
		point, _ := curve.Decompress(Point(blinded[2+i]))
		product := curve.NewBases([]curve.Affine{point})[0].Mul(k)
		if got := curve.ToAffine([]curve.Jacobian{product})[0].Compressed(); got != Point(signed[i]) {
			t.Errorf("signature %d: got %x", i+1, got)
		}
	}
}

func TestDLEQVectors(t *testing.T) {
	text := vectors.Read(t, "nut12.md")
	keys, blinded, signed := findHex(t, text, "A", 3), findHex(t, text, "B_", 2), findHex(t, text, `"?C_"?`, 3)
	e, s := findHex(t, text, `"?e"?`, 3), findHex(t, text, `"?s"?`, 3)

	point := func(encoded []byte) *curve.Affine {
		p, _ := curve.Decompress(Point(encoded))
		return &p
	}
	named := func(label string) *curve.Affine { return point(findHex(t, text, label, 1)[0]) }
	if got := challenge(named("R1"), named("R2"), named("K"), point(signed[0])); got != Scalar(findHex(t, text, `hash\(R1, R2, K, C_\)`, 1)[0]) {
		t.Errorf("the challenge is %x", got)
	}

	for i := range 2 {
		proof := DLEQ{Scalar(e[i]), Scalar(s[i])}
		if _, err := Unblind([]Signature{{Point(keys[i]), Point(blinded[i]), Point(signed[1+i]), scalarOne, &proof}}); err != nil {
			t.Errorf("blind signature %d: %v", i+1, err)
		}
	}

	err := VerifyProofs([]Proof{{
		Key:    Point(keys[2]),
		C:      Point(findHex(t, text, `"C"`, 1)[0]),
		Secret: hex.AppendEncode(nil, findHex(t, text, `"secret"`, 1)[0]),
		Factor: Scalar(findHex(t, text, `"r"`, 1)[0]),
		DLEQ:   DLEQ{Scalar(e[2]), Scalar(s[2])},
	}})
	if err != nil {
		t.Error(err)
	}
}
