//go:build !purego

package curve

// mul sets z = a·b.
//
//go:noescape
func mul(z, a, b *element)

// squareTimes sets z = a^(2ⁿ) for n ≥ 1 and a of magnitude 1.
//
//go:noescape
func squareTimes(z, a *element, n int)

// sub sets z = a − b without carrying.
//
//go:noescape
func sub(z, a, b *element)

// combine sets z = j·a + k·b, carried, for |j|, |k| ≤ 16.
//
//go:noescape
func combine(z, a *element, j int64, b *element, k int64)

// lookup sets z = row[index] by reading the whole row, which must not be empty.
//
//go:noescape
func lookup(z *Affine, row []Affine, index int)
