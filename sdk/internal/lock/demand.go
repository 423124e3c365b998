package lock

import (
	"slices"

	"nutveil/sdk/bdhke"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/creq"
)

// The lock in a payment request (NUT-18), which the payer copies and the payee checks.

// Demand returns the lock for a request.
func (spec Spec) Demand() (*creq.Lock, error) {
	c, err := spec.Condition()
	switch {
	case err != nil:
		return nil, err
	case spec.Blind:
		return nil, invalid("A request's lock cannot be blinded. Leave out lock.blind.")
	case c.Timed && len(c.Refund.Keys) == 0:
		return nil, invalid("In a request lock.until needs lock.refund, or the payment would become anyone's.")
	}
	demand := c.written()
	return &demand, nil
}

// demanded reads a request's lock, which goes into each secret as it is.
func demanded(demand creq.Lock) (*Condition, error) {
	c, err := Parse((&Condition{verbatim: &demand}).secret([32]byte{}))
	if err != nil || c == nil || c.Doubtful {
		return nil, fault.New(fault.InvalidRequest, "The request's lock is malformed or of an unknown kind, so its payee could not open it. Nothing was paid.")
	}
	c.verbatim = &demand
	return c, checkWitnessLength(c.Main.Required, c.Hash != "")
}

// Meets reports whether a secret has the demanded lock, or one that opens to others later.
func Meets(secret string, demand creq.Lock) bool {
	want, err := demanded(demand)
	got, _ := Parse(secret)
	if err != nil || got == nil || got.Doubtful {
		return false
	}
	return got.Hash == want.Hash && got.SignAll == want.SignAll && got.Main.equals(want.Main) &&
		(!got.Timed || want.Timed && got.Locktime >= want.Locktime && got.Refund.equals(want.Refund))
}

func (p Path) equals(other Path) bool {
	return p.Required == other.Required && len(p.Keys) == len(other.Keys) &&
		!slices.ContainsFunc(p.Keys, func(key bdhke.Point) bool { return indexOf(other.Keys, key) < 0 })
}
