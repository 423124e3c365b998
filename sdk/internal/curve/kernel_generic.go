package curve

// These are the inner loops in plain Go. Every architecture but WebAssembly runs them, and they
// define, limb for limb, what the assembly in kernel_wasm.s computes.

func mulGeneric(z, a, b *element) {
	a0, a1, a2, a3, a4 := int64(a[0]), int64(a[1]), int64(a[2]), int64(a[3]), int64(a[4])
	a5, a6, a7, a8 := int64(a[5]), int64(a[6]), int64(a[7]), int64(a[8])
	b0, b1, b2, b3, b4 := int64(b[0]), int64(b[1]), int64(b[2]), int64(b[3]), int64(b[4])
	b5, b6, b7, b8 := int64(b[5]), int64(b[6]), int64(b[7]), int64(b[8])
	reduceColumns(z, &[17]int64{
		a0 * b0,
		a0*b1 + a1*b0,
		a0*b2 + a1*b1 + a2*b0,
		a0*b3 + a1*b2 + a2*b1 + a3*b0,
		a0*b4 + a1*b3 + a2*b2 + a3*b1 + a4*b0,
		a0*b5 + a1*b4 + a2*b3 + a3*b2 + a4*b1 + a5*b0,
		a0*b6 + a1*b5 + a2*b4 + a3*b3 + a4*b2 + a5*b1 + a6*b0,
		a0*b7 + a1*b6 + a2*b5 + a3*b4 + a4*b3 + a5*b2 + a6*b1 + a7*b0,
		a0*b8 + a1*b7 + a2*b6 + a3*b5 + a4*b4 + a5*b3 + a6*b2 + a7*b1 + a8*b0,
		a1*b8 + a2*b7 + a3*b6 + a4*b5 + a5*b4 + a6*b3 + a7*b2 + a8*b1,
		a2*b8 + a3*b7 + a4*b6 + a5*b5 + a6*b4 + a7*b3 + a8*b2,
		a3*b8 + a4*b7 + a5*b6 + a6*b5 + a7*b4 + a8*b3,
		a4*b8 + a5*b7 + a6*b6 + a7*b5 + a8*b4,
		a5*b8 + a6*b7 + a7*b6 + a8*b5,
		a6*b8 + a7*b7 + a8*b6,
		a7*b8 + a8*b7,
		a8 * b8,
	})
}

// reduceColumns sets z = Σ columns[k]·2^(29k), carried.
func reduceColumns(z *element, columns *[17]int64) {
	// Two carry chains run side by side. The high one cuts columns 9 to 16 into limbs, and each
	// limb falls nine places into the low one, because 2^(29·9) = 32·2²⁵⁶.
	high := columns[8] >> limbBits
	low := int64(0)
	for k := range 8 {
		high += columns[9+k]
		limb := high & limbMask
		high >>= limbBits
		low += columns[k] + limb*(32*wrapLow)
		z[k] = int32(low & limbMask)
		low = low>>limbBits + limb*(32*wrapHigh)
	}
	low += columns[8]&limbMask + high*(32*wrapLow)
	z[8] = int32(low & topMask)

	// What is left at 2²⁵⁶ and above has under 37 bits, so its carry dies out in the third limb.
	excess := low>>topBits + high*(32*32*wrapHigh)
	low = int64(z[0]) + excess*wrapLow
	z[0] = int32(low & limbMask)
	low = low>>limbBits + int64(z[1]) + excess*wrapHigh
	z[1] = int32(low & limbMask)
	z[2] += int32(low >> limbBits)
}

func squareTimesGeneric(z, a *element, n int) {
	mulGeneric(z, a, a)
	for range n - 1 {
		mulGeneric(z, z, z)
	}
}

func subGeneric(z, a, b *element) {
	for i := range z {
		z[i] = a[i] - b[i]
	}
}

func combineGeneric(z, a *element, j int64, b *element, k int64) {
	top := j*int64(a[8]) + k*int64(b[8])
	carry := (top >> topBits) * (wrapHigh<<limbBits + wrapLow)
	for i := range 8 {
		carry += j*int64(a[i]) + k*int64(b[i])
		z[i] = int32(carry & limbMask)
		carry >>= limbBits
	}
	z[8] = int32(top&topMask + carry)
}

func lookupGeneric(z *Affine, row []Affine, index int) {
	*z = Affine{}
	for i := range row {
		match := (int32(i^index) - 1) >> 31 & 1
		z.x.setIf(&row[i].x, match)
		z.y.setIf(&row[i].y, match)
	}
}
