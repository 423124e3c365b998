// Package amount is a quantity of any unit: an unsigned 64-bit integer whose sums are checked.
package amount

import (
	"bytes"
	"math/bits"
	"strconv"

	"nutveil/sdk/fault"
)

// Amount is written to JSON as a decimal string, which JavaScript reads without rounding. It is
// read from a string or a number. Requests to a mint use plain uint64 instead.
type Amount uint64

// ErrOverflow is the result of a sum that does not fit.
var ErrOverflow = fault.New(fault.InvalidAmount, "The amounts add up to more than 2^64 - 1, the most that Cashu can hold.")

var errMalformed = fault.New(fault.InvalidAmount, "An amount must be a whole number from 0 to 2^64 - 1.")

func (a Amount) String() string { return strconv.FormatUint(uint64(a), 10) }

// MarshalText implements encoding.TextMarshaler.
func (a Amount) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// UnmarshalJSON implements json.Unmarshaler.
func (a *Amount) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	return a.UnmarshalText(bytes.Trim(data, `"`))
}

// UnmarshalText implements encoding.TextUnmarshaler.
func (a *Amount) UnmarshalText(text []byte) error {
	n, err := strconv.ParseUint(string(text), 10, 64)
	if err != nil {
		return errMalformed
	}
	*a = Amount(n)
	return nil
}

// Sum adds amounts, or returns ErrOverflow.
func Sum(amounts ...Amount) (Amount, error) {
	var total, carry uint64
	for _, a := range amounts {
		if total, carry = bits.Add64(total, uint64(a), 0); carry != 0 {
			return 0, ErrOverflow
		}
	}
	return Amount(total), nil
}

// Times multiplies a by a count, or returns ErrOverflow.
func (a Amount) Times(count int) (Amount, error) {
	high, low := bits.Mul64(uint64(a), uint64(count))
	if high != 0 || count < 0 {
		return 0, ErrOverflow
	}
	return Amount(low), nil
}
