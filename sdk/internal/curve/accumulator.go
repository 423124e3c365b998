package curve

// An accumulator is a running sum of points. It carries the formulas' temporaries because Go
// clears local arrays on every call, which in WebAssembly is a call into the engine.
type accumulator struct {
	Jacobian
	h, r, t, u element
}

func (p *accumulator) set(q *Affine) { p.x, p.y, p.z = q.x, q.y, one }

// double sets p = 2p, for any p: infinity stays there, and no other point has order 2.
//
//	m = 3x²   d = xy²
//	x' = m² − 8d   y' = m(4d − x') − 8y⁴   z' = 2yz
func (p *accumulator) double() {
	m, d, yy, t := &p.h, &p.r, &p.u, &p.t
	mul(&p.z, &p.z, &p.y)
	combine(&p.z, &p.z, 1, &p.z, 1)
	square(yy, &p.y)
	mul(d, &p.x, yy)
	square(m, &p.x)
	combine(m, m, 2, m, 1)
	square(t, m)
	combine(&p.x, t, 1, d, -8)
	combine(t, d, 4, &p.x, -1)
	mul(t, t, m)
	square(yy, yy)
	combine(&p.y, t, 1, yy, -8)
}

// addDistinct sets p = p + q. It is wrong if p is at infinity or equal to q.
func (p *accumulator) addDistinct(q *Affine) {
	p.measure(&q.x, &q.y)
	p.followChord()
}

// add sets p = p + q for any p, by working out every case and keeping the one that applies.
func (p *accumulator) add(q *Affine) {
	wasInfinity := p.z.isZero()
	doubled := *p
	doubled.double()
	p.measure(&q.x, &q.y)
	wasEqual := p.h.isZero() & p.r.isZero()
	p.followChord()
	p.setIf(&doubled.Jacobian, wasEqual)
	p.setIf(&Jacobian{q.x, q.y, one}, wasInfinity)
}

// addVarTime sets p = p ± (x, y) for any p.
func (p *accumulator) addVarTime(x, y *element, negate bool) {
	if negate {
		combine(&p.u, y, -1, y, 0)
		y = &p.u
	}
	p.measure(x, y)
	switch {
	case p.z.mayBeZero() && p.z.isZero() == 1:
		p.x, p.y, p.z = *x, *y, one
	case p.h.mayBeZero() && p.h.isZero()&p.r.isZero() == 1:
		p.double()
	default:
		p.followChord()
	}
}

// measure finds how far the affine point (x₂, y₂) is from p. Both results have magnitude 1.
//
//	h = x₂z² − x   r = y₂z³ − y
func (p *accumulator) measure(x2, y2 *element) {
	square(&p.t, &p.z)
	mul(&p.h, x2, &p.t)
	sub(&p.h, &p.h, &p.x)
	mul(&p.t, &p.t, &p.z)
	mul(&p.r, y2, &p.t)
	sub(&p.r, &p.r, &p.y)
}

// followChord adds the point just measured. Opposite points have h ≡ 0 and so give infinity.
//
//	v = xh²
//	x' = r² − h³ − 2v   y' = r(v − x') − yh³   z' = zh
func (p *accumulator) followChord() {
	hhh, v, t := &p.h, &p.u, &p.t
	mul(&p.z, &p.z, &p.h)
	square(t, &p.h)
	mul(v, &p.x, t)
	mul(hhh, &p.h, t)
	square(t, &p.r)
	sub(t, t, hhh)
	combine(&p.x, t, 1, v, -2)
	sub(t, v, &p.x)
	mul(t, t, &p.r)
	mul(&p.y, &p.y, hhh)
	combine(&p.y, t, 1, &p.y, -1)
}
