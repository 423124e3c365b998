package wallet

import (
	"nutveil/sdk/amount"
	"nutveil/sdk/internal/creq"
)

// EncodeRequest writes a payment request (NUT-18) that is paid in-band, as a 402 carries it (NUT-24).
// The amount is what must be left after the mint's fee.
func EncodeRequest(value amount.Amount, unit string, mints ...string) (string, error) {
	return creq.Request{Amount: value, Unit: unit, Mints: mints}.EncodeA()
}
