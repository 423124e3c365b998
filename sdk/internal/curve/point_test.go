package curve

import (
	"math/big"
	"testing"

	"github.com/decred/dcrd/dcrec/secp256k1/v4"
)

// timesG returns k·G as decred computes it.
func timesG(t testing.TB, k *big.Int) (p Affine) {
	k = new(big.Int).Mod(k, bigN)
	if k.Sign() == 0 {
		return p
	}
	return FromKey(secp256k1.PrivKeyFromBytes(k.Bytes()).PubKey())
}

func checkIsTimesG(t *testing.T, name string, got Jacobian, k *big.Int) {
	t.Helper()
	affine, want := ToAffine([]Jacobian{got})[0], timesG(t, k)
	if affine.Uncompressed() != want.Uncompressed() {
		t.Fatalf("%s is not %x·G", name, k)
	}
}

func bothBases(p Affine) []Base { return append(NewBases([]Affine{p}), NewTable(&p)) }

func TestMul(t *testing.T) {
	for _, k := range testScalars(100) {
		checkIsTimesG(t, "Generator().Mul", Generator().Mul(scalarOf(k)), k)
	}
	for _, base := range bothBases(timesG(t, offset(lambda, 5))) {
		for _, k := range testScalars(50) {
			checkIsTimesG(t, "Mul", base.Mul(scalarOf(k)), new(big.Int).Mul(k, offset(lambda, 5)))
		}
	}
}

func TestCombine(t *testing.T) {
	scalars := testScalars(15)
	// Second bases equal, opposite and otherwise related to the first make the partial sums collide.
	for _, log := range []*big.Int{big.NewInt(1), big.NewInt(-1), big.NewInt(2), lambda, scalars[len(scalars)-1]} {
		for _, a := range bothBases(timesG(t, big.NewInt(1))) {
			for _, b := range bothBases(timesG(t, log)) {
				for i, j := range scalars {
					for _, k := range []*big.Int{j, scalars[(7*i+1)%len(scalars)]} {
						want := new(big.Int).Mul(k, log)
						checkIsTimesG(t, "combineVarTime", combineVarTime(scalarOf(j), a, scalarOf(k), b), want.Add(want, j))
					}
				}
			}
		}
	}
}

// The sizes lie on both sides of sharing inversions, and of needing a second workspace.
func TestBatches(t *testing.T) {
	scalars := testScalars(80)
	for _, log := range []*big.Int{big.NewInt(1), big.NewInt(-1), lambda} {
		bases := bothBases(timesG(t, log))
		for _, size := range []int{0, minShared/2 - 1, minShared / 2, maxShared / 2, maxShared/2 + 5, len(scalars)} {
			var products []Product
			var want []*big.Int
			for i, j := range scalars[:size] {
				// Equal scalars on equal or opposite bases make the two products of a pair collide.
				k := scalars[(i+i%2*7)%len(scalars)]
				products = append(products, Product{scalarOf(j), Generator()}, Product{scalarOf(k), bases[min((i+1)%9, 1)]})
				want = append(want, j, new(big.Int).Mul(k, log))
			}
			all, pairs := MulAll(products), AddPairsVarTime(products)
			for i := range want {
				checkIsTimesG(t, "MulAll", all[i], want[i])
			}
			for i := range size {
				checkIsTimesG(t, "AddPairsVarTime", pairs[i], new(big.Int).Add(want[2*i], want[2*i+1]))
			}
		}
	}
}

func TestAddCoversEveryCase(t *testing.T) {
	for _, k := range testScalars(10)[1:] {
		q := timesG(t, k)
		for _, j := range []*big.Int{new(big.Int), k, new(big.Int).Sub(bigN, k), big.NewInt(7)} {
			checkIsTimesG(t, "Add", Generator().Mul(scalarOf(j)).Add(&q), new(big.Int).Add(j, k))
		}
		checkIsTimesG(t, "Add to the zero value", Jacobian{}.Add(&q), k)
	}
}

func TestToAffineWithInfinityInTheBatch(t *testing.T) {
	logs := []int64{0, 3, 0, 0, 9, 4, 0}
	var points []Jacobian
	for _, k := range logs {
		points = append(points, Generator().Mul(scalarOf(big.NewInt(k))))
	}
	for i, got := range ToAffine(points) {
		want := timesG(t, big.NewInt(logs[i]))
		if got.Uncompressed() != want.Uncompressed() || got.IsInfinity() != (logs[i] == 0) {
			t.Errorf("point %d is wrong", i)
		}
	}
	if len(ToAffine(nil)) != 0 {
		t.Error("an empty batch gives points")
	}
}

func TestDecompress(t *testing.T) {
	for _, x := range append(testScalars(60), offset(bigP, -3), bigP, offset(bigP, 1), offset(powerOfTwo(256), -1)) {
		for _, prefix := range []byte{0, 1, 2, 3, 4, 6, 0x82} {
			encoded := [33]byte{prefix}
			x.FillBytes(encoded[1:])
			want, err := secp256k1.ParsePubKey(encoded[:])
			got, ok := Decompress(encoded)
			if ok != (err == nil) {
				t.Fatalf("%x: accepted is %v, but decred says %v", encoded, ok, err)
			}
			if ok && (got.Compressed() != encoded || got.Uncompressed() != [65]byte(want.SerializeUncompressed()) || new(FromKey(want)).Uncompressed() != got.Uncompressed()) {
				t.Fatalf("%x decompresses to %x", encoded, got.Uncompressed())
			}
		}
	}
}
