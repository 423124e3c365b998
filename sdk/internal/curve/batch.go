package curve

import "sync"

const (
	// Terms are summed in affine form for this many products at a time, which share six inversions.
	// Fewer than minShared do not repay them.
	minShared, maxShared = 8, 52
	// lowRows leaves out a table's last row, the only one whose term can meet an equal or opposite sum.
	lowRows = tableRows - 1
)

// A Product is a multiplication that is still to be done.
type Product struct {
	Scalar Scalar
	Base   Base
}

// MulAll returns every product, as [Base.Mul] would and in constant time, but sooner.
func MulAll(products []Product) []Jacobian {
	results := make([]Jacobian, len(products))
	shared := make([]int, 0, len(products))
	for i := range products {
		if products[i].Base.HasTable() {
			shared = append(shared, i)
		}
	}
	for i, p := range products {
		if !p.Base.HasTable() || len(shared) < minShared {
			results[i] = p.Base.Mul(p.Scalar)
		}
	}
	var sum accumulator
	sumTables(products, shared, pick, func(i int, low, last *Affine) {
		sum.set(low)
		sum.add(last)
		results[i] = sum.Jacobian
	})
	return results
}

// AddPairsVarTime returns products[2i] + products[2i+1] for each i. Its timing reveals the scalars.
func AddPairsVarTime(products []Product) []Jacobian {
	results := make([]Jacobian, len(products)/2)
	shared := make([]int, 0, len(products))
	hasTables := func(i int) bool { return products[2*i].Base.HasTable() && products[2*i+1].Base.HasTable() }
	for i := range results {
		if hasTables(i) {
			shared = append(shared, 2*i, 2*i+1)
		}
	}
	for i := range results {
		if a, b := &products[2*i], &products[2*i+1]; !hasTables(i) || len(shared) < minShared {
			results[i] = combineVarTime(a.Scalar, a.Base, b.Scalar, b.Base)
		}
	}
	var sum accumulator
	sumTables(products, shared, pickVarTime, func(i int, low, last *Affine) {
		sum.Jacobian = results[i/2]
		sum.addVarTime(&low.x, &low.y, false)
		sum.addVarTime(&last.x, &last.y, false)
		results[i/2] = sum.Jacobian
	})
	return results
}

// pick sets term = ±row[index].
func pick(term *Affine, row []Affine, index int, negative int32) {
	lookup(term, row, index)
	term.y.negateIf(negative)
}

func pickVarTime(term *Affine, row []Affine, index int, negative int32) {
	if *term = row[index]; negative == 1 {
		term.y.negateIf(1)
	}
}

// A workspace holds the terms of maxShared products, row after row. At 240 KB it is worth reusing.
type workspace struct {
	terms    [lowRows * maxShared]Affine
	last     [maxShared]Affine
	partials [lowRows / 2 * maxShared]element
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// sumTables gives each chosen product to done as two points: the sum of its table's low rows, and the
// term of the last row. It does nothing for fewer than minShared.
func sumTables(products []Product, chosen []int, pick func(*Affine, []Affine, int, int32), done func(i int, low, last *Affine)) {
	if len(chosen) < minShared {
		return
	}
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	for groups := (len(chosen)-1)/maxShared + 1; groups > 0; groups-- {
		count := len(chosen) / groups
		for column, i := range chosen[:count] {
			odd, negated := makeOdd(products[i].Scalar)
			for row := range tableRows {
				term := &w.last[column]
				if row < lowRows {
					term = &w.terms[row*count+column]
				}
				index, negative := oddDigit(&odd, row, tableWindow, tableRows)
				pick(term, products[i].Base.row(row), index, negative^negated)
			}
		}
		for rows := lowRows; rows > 1; rows -= rows / 2 {
			addEach(w.terms[:rows/2*count], w.terms[(rows-rows/2)*count:], w.partials[:])
		}
		for column, i := range chosen[:count] {
			done(i, &w.terms[column], &w.last[column])
		}
		chosen = chosen[count:]
	}
}

// addEach sets p[i] = p[i] + q[i] with one inversion for all, and so six multiplications for each
// where a Jacobian sum takes eleven.
//
//	m = (y₂ − y₁)/(x₂ − x₁)   x' = m² − x₁ − x₂   y' = m(x₂ − x') − y₂
//
// No p[i] may be ±q[i], and sums over different low rows never are. Their sum and their difference
// are Σ dᵢ·32ⁱ with odd digits: not zero, as the lowest term has the fewest factors of two, and below
// 2²⁵⁵ < n in size.
func addEach(p, q []Affine, partials []element) {
	var run, slope, t, inverse element
	product := &one
	for i := range p {
		sub(&run, &q[i].x, &p[i].x)
		mul(&partials[i], product, &run)
		product = &partials[i]
	}
	inverse.invert(product)
	for i := len(p) - 1; i >= 0; i-- {
		a, b := &p[i], &q[i]
		sub(&t, &b.y, &a.y)
		mul(&slope, &t, &inverse)
		if i > 0 {
			mul(&slope, &slope, &partials[i-1])
			sub(&run, &b.x, &a.x)
			mul(&inverse, &inverse, &run)
		}
		square(&t, &slope)
		sub(&t, &t, &a.x)
		combine(&a.x, &t, 1, &b.x, -1)
		sub(&t, &b.x, &a.x)
		mul(&t, &t, &slope)
		combine(&a.y, &t, 1, &b.y, -1)
	}
}
