package curve

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/decred/dcrd/dcrec/secp256k1/v4"
)

var bigP, bigN = secp256k1.Params().P, secp256k1.Params().N

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func bytesOf(n *big.Int) (b [32]byte) {
	n.FillBytes(b[:])
	return b
}

func offset(n *big.Int, by int64) *big.Int { return new(big.Int).Add(n, big.NewInt(by)) }
func powerOfTwo(n uint) *big.Int           { return new(big.Int).Lsh(big.NewInt(1), n) }

func (z *element) big() *big.Int {
	n := new(big.Int)
	for _, limb := range slices.Backward(z[:]) {
		n.Lsh(n, limbBits).Add(n, big.NewInt(int64(limb)))
	}
	return n.Mod(n, bigP)
}

func limbLimit(i int) int32 {
	if i == 8 {
		return topMask + 1<<12
	}
	return limbMask + 1<<12
}

// awkwardElement favours the limbs at which carries and overflows happen.
func awkwardElement(random *rand.Rand, magnitude int32) (z element) {
	style := random.IntN(8)
	for i := range z {
		limit := limbLimit(i) * magnitude
		choices := []int32{limit, -limit, 0, limbLimit(i) - 1<<12, random.Int32N(limit), -random.Int32N(limit), 1, -1}
		if style < 5 {
			z[i] = choices[style]
		} else {
			z[i] = choices[random.IntN(len(choices))]
		}
	}
	return z
}

func checkCarried(t *testing.T, name string, got, generic *element, want *big.Int) {
	t.Helper()
	if *got != *generic {
		t.Fatalf("%s = %x, but its plain Go twin gives %x", name, *got, *generic)
	}
	if got.big().Cmp(want.Mod(want, bigP)) != 0 {
		t.Fatalf("%s = %x, want %x", name, got.big(), want)
	}
	for i, limb := range got {
		if limb < -1<<12 || limb > limbLimit(i) {
			t.Fatalf("%s leaves limb %d at %x", name, i, limb)
		}
	}
}

func TestKernelsAtTheirLimits(t *testing.T) {
	random := seeded()
	for range 3000 {
		a, b := awkwardElement(random, 1), awkwardElement(random, 3)
		var generic element

		got := b
		mul(&got, &a, &got)
		mulGeneric(&generic, &a, &b)
		checkCarried(t, "mul", &got, &generic, new(big.Int).Mul(a.big(), b.big()))

		n := 1 + random.IntN(3)
		got = a
		squareTimes(&got, &got, n)
		squareTimesGeneric(&generic, &a, n)
		checkCarried(t, "squareTimes", &got, &generic, new(big.Int).Exp(a.big(), powerOfTwo(uint(n)), bigP))

		j, k := random.Int64N(33)-16, random.Int64N(33)-16
		got = a
		combine(&got, &got, j, &b, k)
		combineGeneric(&generic, &a, j, &b, k)
		want := new(big.Int).Mul(a.big(), big.NewInt(j))
		checkCarried(t, "combine", &got, &generic, want.Add(want, new(big.Int).Mul(b.big(), big.NewInt(k))))

		c := awkwardElement(random, 1)
		sub(&got, &a, &c)
		subGeneric(&generic, &a, &c)
		if want.Sub(a.big(), c.big()); got != generic || got.big().Cmp(want.Mod(want, bigP)) != 0 {
			t.Fatalf("sub(%x, %x) = %x", a, c, got)
		}

		var encoded [32]byte
		if b.putBytes(&encoded); encoded != bytesOf(b.big()) {
			t.Fatalf("%x is written as %x", b, encoded)
		}
	}
}

func TestLookup(t *testing.T) {
	random := seeded()
	row := make([]Affine, tableRowSize)
	for i := range row {
		row[i] = Affine{awkwardElement(random, 1), awkwardElement(random, 1)}
	}
	for size := 1; size <= len(row); size++ {
		for i := range size {
			got, generic := row[0], row[0]
			lookup(&got, row[:size], i)
			lookupGeneric(&generic, row[:size], i)
			if got != row[i] || generic != row[i] {
				t.Fatalf("entry %d of %d is wrong", i, size)
			}
		}
	}
}

func TestElementsNearMultiplesOfP(t *testing.T) {
	var p element
	encoded := bytesOf(bigP)
	p.setBytes(&encoded)
	for multiple := int32(-3); multiple <= 3; multiple++ {
		for _, delta := range []int32{-978, -977, -1, 0, 1, 976, 977, 978} {
			var z element
			for i := range z {
				z[i] = multiple * p[i]
			}
			z[0] += delta
			if z.putBytes(&encoded); encoded != bytesOf(z.big()) {
				t.Errorf("%dp%+d is written as %x", multiple, delta, encoded)
			}
			if (z.isZero() == 1) != (delta == 0) || delta == 0 && !z.mayBeZero() {
				t.Errorf("%dp%+d: wrong test for zero", multiple, delta)
			}
		}
	}
}

func TestSetBytesReportsRange(t *testing.T) {
	for _, n := range []*big.Int{new(big.Int), offset(bigP, -1), bigP, offset(bigP, 1), offset(powerOfTwo(256), -1)} {
		var z element
		encoded := bytesOf(n)
		if z.setBytes(&encoded) != (n.Cmp(bigP) < 0) || z.big().Cmp(new(big.Int).Mod(n, bigP)) != 0 {
			t.Errorf("%x is misread", n)
		}
	}
}

func TestInvertAndSqrt(t *testing.T) {
	random := seeded()
	for range 100 {
		a := awkwardElement(random, 1)
		var z element
		z.invert(&a)
		if want := new(big.Int).Exp(a.big(), offset(bigP, -2), bigP); z.big().Cmp(want) != 0 {
			t.Fatalf("1/%x = %x", a.big(), z.big())
		}
		if z.sqrt(&a) != (big.Jacobi(a.big(), bigP) >= 0) {
			t.Fatalf("sqrt misjudges %x", a.big())
		}
	}
}
