package curve

import (
	"encoding/binary"
	"math/big"
	"testing"
)

var lambda, _ = new(big.Int).SetString("5363ad4cc05c30e0a5261c028812645a122e22ea20816678df02967c1b23bd72", 16)

// testScalars returns edge values followed by count seeded random ones, all below n.
func testScalars(count int) []*big.Int {
	half := new(big.Int).Rsh(bigN, 1)
	// The top digit of these two makes the last addition of a table walk a doubling.
	collides := new(big.Int).Sub(powerOfTwo(256), bigN)
	scalars := []*big.Int{
		new(big.Int), half, offset(half, 1), lambda, offset(lambda, 1), new(big.Int).Sub(bigN, lambda),
		collides, new(big.Int).Sub(bigN, collides),
	}
	for _, small := range []int64{1, 2, 3, 15, 16, 17, 30, 31, 32, 33} {
		scalars = append(scalars, big.NewInt(small), offset(bigN, -small))
	}
	for _, bit := range []uint{127, 128, 250, 255} {
		scalars = append(scalars, powerOfTwo(bit), offset(powerOfTwo(bit), -1))
	}
	random := seeded()
	for range count {
		var b []byte
		for range 4 {
			b = binary.BigEndian.AppendUint64(b, random.Uint64())
		}
		scalars = append(scalars, new(big.Int).Mod(new(big.Int).SetBytes(b), bigN))
	}
	return scalars
}

func scalarOf(n *big.Int) Scalar {
	k, _ := ParseScalar(bytesOf(n))
	return k
}

func TestParseScalar(t *testing.T) {
	for _, n := range []*big.Int{new(big.Int), big.NewInt(1), offset(bigN, -1), bigN, offset(bigN, 1), offset(powerOfTwo(256), -1)} {
		k, inRange := ParseScalar(bytesOf(n))
		if k.Bytes() != bytesOf(new(big.Int).Mod(n, bigN)) {
			t.Errorf("%x reads as %x", n, k.Bytes())
		}
		_, isSecret := ParseSecret(bytesOf(n))
		if inRange != (n.Cmp(bigN) < 0) || isSecret != (inRange && n.Sign() > 0) {
			t.Errorf("the range of %x is misjudged", n)
		}
	}
}

func TestSplitAndRecode(t *testing.T) {
	recoded := func(half uint256) *big.Int {
		var s strand
		s.recodeVarTime(half)
		n := new(big.Int)
		for i := halfDigits - 1; i >= 0; i-- {
			n = offset(n.Lsh(n, 1), int64(s.digits[i]))
		}
		if n.BitLen() > 128 {
			t.Fatalf("half a scalar has %d bits", n.BitLen())
		}
		return n
	}
	for _, k := range testScalars(1000) {
		k1, k2 := splitVarTime(scalarOf(k))
		sum := new(big.Int).Mul(recoded(k2), lambda)
		if sum.Add(sum, recoded(k1)).Mod(sum, bigN).Cmp(k) != 0 {
			t.Fatalf("%x splits into halves that sum to %x", k, sum)
		}
	}
}
