package curve

// Affine is a point (x, y) on y² = x³ + 7, with carried coordinates. The zero value, which is not
// on the curve, stands for infinity: only [ToAffine] returns it, and no function accepts it.
type Affine struct{ x, y element }

// Jacobian is the point (x/z², y/z³), with carried coordinates. It is at infinity if z ≡ 0, as the
// zero value is.
type Jacobian struct{ x, y, z element }

// Decompress reads a compressed SEC 1 point of a batch and reports whether it is on the curve.
func Decompress(encoded [33]byte) (p Affine, ok bool) {
	if encoded[0]&^1 != 2 || !p.x.setBytes((*[32]byte)(encoded[1:])) {
		return Affine{}, false
	}
	square(&p.y, &p.x)
	mul(&p.y, &p.y, &p.x)
	combine(&p.y, &p.y, 1, &one, 7)
	if !p.y.sqrt(&p.y) {
		return Affine{}, false
	}
	p.y.negateIf(p.y.isOdd() ^ int32(encoded[0]&1))
	return p, true
}

// Compressed returns p in compressed SEC 1 form.
func (p *Affine) Compressed() (encoded [33]byte) {
	encoded[0] = 2 | byte(p.y.isOdd())
	p.x.putBytes((*[32]byte)(encoded[1:]))
	return encoded
}

// Uncompressed returns p in uncompressed SEC 1 form.
func (p *Affine) Uncompressed() (encoded [65]byte) {
	encoded[0] = 4
	p.x.putBytes((*[32]byte)(encoded[1:]))
	p.y.putBytes((*[32]byte)(encoded[33:]))
	return encoded
}

// IsInfinity reports whether p stands for infinity. No point on the curve has y = 0.
func (p *Affine) IsInfinity() bool { return p.y.isZero() == 1 }

// ToAffine converts points with one inversion for all of them (Montgomery's trick).
func ToAffine(points []Jacobian) []Affine {
	affine := make([]Affine, len(points))
	toAffine(affine, points)
	return affine
}

func toAffine(affine []Affine, points []Jacobian) {
	// Until it is overwritten, affine[i].x holds z₀·z₁·…·zᵢ₋₁.
	product := one
	for i := range points {
		affine[i].x = product
		mul(&product, &product, &points[i].z)
	}
	if product.isZero() == 1 {
		toAffineAroundInfinity(affine, points)
		return
	}
	var inverse, zInverse, power element
	inverse.invert(&product)
	for i := len(points) - 1; i >= 0; i-- {
		p, q := &points[i], &affine[i]
		mul(&zInverse, &inverse, &q.x)
		mul(&inverse, &inverse, &p.z)
		square(&power, &zInverse)
		mul(&q.x, &p.x, &power)
		mul(&power, &power, &zInverse)
		mul(&q.y, &p.y, &power)
	}
}

// toAffineAroundInfinity keeps a zero z from spoiling the shared inverse.
func toAffineAroundInfinity(affine []Affine, points []Jacobian) {
	finite := make([]Jacobian, len(points))
	for i, p := range points {
		finite[i] = p
		finite[i].setIf(&Jacobian{z: one}, p.z.isZero())
	}
	toAffine(affine, finite)
}

// setIf sets p = q if flag is 1, and leaves p if flag is 0.
func (p *Jacobian) setIf(q *Jacobian, flag int32) {
	p.x.setIf(&q.x, flag)
	p.y.setIf(&q.y, flag)
	p.z.setIf(&q.z, flag)
}

// Add returns p + q, for any p.
func (p Jacobian) Add(q *Affine) Jacobian {
	sum := accumulator{Jacobian: p}
	sum.add(q)
	return sum.Jacobian
}
