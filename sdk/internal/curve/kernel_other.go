//go:build !wasm || purego

package curve

// kernel_wasm.go describes these functions.

func mul(z, a, b *element)                                { mulGeneric(z, a, b) }
func squareTimes(z, a *element, n int)                    { squareTimesGeneric(z, a, n) }
func sub(z, a, b *element)                                { subGeneric(z, a, b) }
func combine(z, a *element, j int64, b *element, k int64) { combineGeneric(z, a, j, b, k) }
func lookup(z *Affine, row []Affine, index int)           { lookupGeneric(z, row, index) }
