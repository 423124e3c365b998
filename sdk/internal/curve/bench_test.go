package curve

import (
	"testing"

	"github.com/decred/dcrd/dcrec/secp256k1/v4"
)

func BenchmarkField(b *testing.B) {
	x, y := beta, Generator().multiples[0].x
	var encoded [32]byte
	y.putBytes(&encoded)
	var decredX, decredY secp256k1.FieldVal
	decredX.SetBytes(&encoded)
	decredY.SetBytes(&encoded)

	run(b, "mul", func() { mul(&x, &x, &y) })
	run(b, "mul-generic", func() { mulGeneric(&x, &x, &y) })
	run(b, "mul-decred", func() { decredX.Mul(&decredY) })
	run(b, "square", func() { square(&x, &x) })
	run(b, "square-decred", func() { decredX.Square() })
	run(b, "combine", func() { combine(&x, &x, 3, &y, -1) })
	run(b, "invert", func() { x.invert(&x) })
	run(b, "invert-decred", func() { decredX.Inverse() })
}

func BenchmarkPoint(b *testing.B) {
	scalars := testScalars(2)
	j, k := scalarOf(scalars[len(scalars)-1]), scalarOf(scalars[len(scalars)-2])
	point := timesG(b, lambda)
	plain, table := NewBases([]Affine{point})[0], NewTable(&point)

	run(b, "NewTable", func() { NewTable(&point) })
	run(b, "Mul-table", func() { table.Mul(k) })
	run(b, "Mul-plain", func() { plain.Mul(k) })
	run(b, "Combine-tables", func() { combineVarTime(j, table, k, table) })
	run(b, "Combine-plain", func() { combineVarTime(j, plain, k, plain) })
}

func run(b *testing.B, name string, operation func()) {
	b.Run(name, func(b *testing.B) {
		for b.Loop() {
			operation()
		}
	})
}
