package curve

import "sync"

const (
	// A plain Base holds P, 3P, …, 15P: the odd digits of a 4-bit window.
	plainWindow  = 4
	plainDigits  = 256 / plainWindow
	plainRowSize = 1 << (plainWindow - 1)

	// Row i of a table holds 32ⁱ·(P, 3P, …, 31P). The 52 rows take 60 KB.
	tableWindow  = 5
	tableRows    = 256/tableWindow + 1
	tableRowSize = 1 << (tableWindow - 1)
)

// A Base is a point with the multiples that multiplying it needs. It is safe for concurrent use.
type Base struct{ multiples []Affine }

// Generator returns the base of G, whose table is built on first use.
var Generator = sync.OnceValue(func() Base {
	return NewTable(&Affine{
		x: element{0x16f81798, 0x0f940ad8, 0x138a3656, 0x17f9b65b, 0x10b07029, 0x114ae743, 0x0eb15681, 0x0fdf3b97, 0x0079be66},
		y: element{0x1b10d4b8, 0x023e847f, 0x01550667, 0x0f68914d, 0x108a8fd1, 0x1dfe0708, 0x11957693, 0x0ee4d478, 0x00483ada},
	})
})

// NewBases prepares points that are multiplied only a few times.
func NewBases(points []Affine) []Base {
	multiples := make([]Jacobian, len(points)*plainRowSize)
	for i := range points {
		oddMultiples(multiples[i*plainRowSize:][:plainRowSize], &Jacobian{points[i].x, points[i].y, one})
	}
	affine := ToAffine(multiples)
	bases := make([]Base, len(points))
	for i := range bases {
		bases[i].multiples = affine[i*plainRowSize:][:plainRowSize]
	}
	return bases
}

// NewTable prepares a point so that multiplying it needs no doublings. Building the table costs
// about as much as seven multiplications without it.
func NewTable(p *Affine) Base {
	multiples := make([]Jacobian, tableRows*tableRowSize)
	var rowBase accumulator
	rowBase.set(p)
	for i := range tableRows {
		oddMultiples(multiples[i*tableRowSize:][:tableRowSize], &rowBase.Jacobian)
		for range tableWindow {
			rowBase.double()
		}
	}
	return Base{ToAffine(multiples)}
}

// HasTable reports whether b comes from [NewTable].
func (b Base) HasTable() bool { return len(b.multiples) > plainRowSize }

func (b Base) row(i int) []Affine { return b.multiples[i*tableRowSize:][:tableRowSize] }

// oddMultiples fills row with p, 3p, 5p, … for a finite p.
//
// The step 2p = (x, y, c) is affine on the curve y² = x³ + 7c⁶, to which (x, y) ↦ (c²x, c³y) maps
// ours. The addition formula does not involve the curve's constant, so the cheap mixed addition
// works there, and multiplying z by c maps each sum back.
func oddMultiples(row []Jacobian, p *Jacobian) {
	sum := accumulator{Jacobian: *p}
	sum.double()
	step, c := Affine{sum.x, sum.y}, sum.z

	square(&sum.t, &c)
	mul(&sum.x, &p.x, &sum.t)
	mul(&sum.t, &sum.t, &c)
	mul(&sum.y, &p.y, &sum.t)
	sum.z = p.z

	row[0] = *p
	for i := 1; i < len(row); i++ {
		sum.addDistinct(&step)
		row[i] = sum.Jacobian
		mul(&row[i].z, &sum.z, &c)
	}
}
