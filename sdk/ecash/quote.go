package ecash

import (
	"encoding/hex"
	"strconv"

	"nutveil/sdk/bdhke"
	"nutveil/sdk/codec"
	"nutveil/sdk/fault"
	"nutveil/sdk/keys"
)

// SignQuote returns the NUT-20 signature, in hex, that lets outputs be minted for a locked quote.
func SignQuote(private bdhke.Scalar, quote string, outputs []Output, format keys.QuoteFormat) (string, error) {
	signed := make([]keys.Output, len(outputs))
	for i, o := range outputs {
		signed[i].Amount = uint64(o.Amount)
		if !codec.FillHex(signed[i].Blinded[:], o.Blinded) {
			return "", fault.New(fault.InvalidArgument, "B_ of output "+strconv.Itoa(i+1)+" must be 66 hex digits.")
		}
	}
	signature, err := keys.SignQuote(private, quote, signed, format)
	return hex.EncodeToString(signature[:]), err
}
