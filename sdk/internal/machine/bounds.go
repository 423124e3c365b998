package machine

import (
	"cmp"
	"errors"

	"nutveil/sdk/quirks"
	"nutveil/sdk/wallet"
)

// boundsLife is how long a learnt bound is believed, since an operator may raise it.
const boundsLife = day

// bounds returns the most inputs and outputs that the mint is thought to take at once.
func (s *step) bounds() (inputs, outputs int) {
	t, most := s.books.Traits(), min(cmp.Or(max(s.Info.MaxItems, 0), wallet.MaxProofs), wallet.MaxProofs)
	if !within(s.now-t.BoundsAt, boundsLife) {
		return most, most
	}
	return min(cmp.Or(t.MaxInputs, most), most), min(cmp.Or(t.MaxOutputs, most), most)
}

// within is false for a negative age too, which a clock that was set back gives.
func within(age, life int64) bool { return age >= 0 && age < life }

// learnBounds reports whether err refused a request of this size as too large, and a smaller one is possible.
func (s *step) learnBounds(err error, inputs, outputs int) bool {
	r, isRefusal := errors.AsType[refused](err)
	if !isRefusal || r.Excess == nil {
		return false
	}
	most := boundFrom(r.Excess, inputs, outputs)
	if most < 1 {
		return false
	}
	maxInputs, maxOutputs := s.bounds()
	if r.Excess.Inputs || outputs == 0 {
		maxInputs = min(maxInputs, most)
	}
	if r.Excess.Outputs || inputs == 0 {
		maxOutputs = min(maxOutputs, most)
	}
	t := s.books.ChangeTraits()
	t.MaxInputs, t.MaxOutputs, t.BoundsAt = maxInputs, maxOutputs, s.now
	s.books.Keep()
	return true
}

// boundFrom takes the bound that the mint names, or halves the request where that does not explain
// the refusal. It returns 0 for a request too small for its size to be the cause.
func boundFrom(excess *quirks.Excess, inputs, outputs int) int {
	size := max(inputs, outputs)
	if excess.Inputs != excess.Outputs && min(inputs, outputs) > 0 {
		if size = outputs; excess.Inputs {
			size = inputs
		}
	}
	if excess.Most > 0 && excess.Most < size {
		return excess.Most
	}
	if size <= safeOutputs {
		return 0
	}
	return max(size/2, safeOutputs)
}
