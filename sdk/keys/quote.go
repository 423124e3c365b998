package keys

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math/bits"

	"nutveil/sdk/bdhke"
	"nutveil/sdk/fault"
)

// Output is what a quote's signature covers of one blinded message.
type Output struct {
	Amount  uint64
	Blinded bdhke.Point
}

// QuoteFormat selects the message that a NUT-20 signature covers.
type QuoteFormat string

const (
	// QuoteV1 covers a tag, the quote id, and each output's amount and B_, with their lengths.
	QuoteV1 QuoteFormat = "v1"
	// QuoteLegacy covers the quote id and each B_ in hexadecimal, but not the amounts.
	QuoteLegacy QuoteFormat = "legacy"
)

// SignQuote signs a request to mint outputs, in this order, from a quote locked to the key.
func SignQuote(private bdhke.Scalar, quote string, outputs []Output, format QuoteFormat) ([64]byte, error) {
	var message []byte
	switch format {
	case QuoteV1:
		message = quoteMessageV1(quote, outputs)
	case QuoteLegacy:
		message = quoteMessageLegacy(quote, outputs)
	default:
		return [64]byte{}, fault.New(fault.InvalidArgument, `A quote's signature format is "v1" or "legacy".`)
	}
	digest := sha256.Sum256(message)
	return Sign(private, digest[:])
}

func quoteMessageV1(quote string, outputs []Output) []byte {
	message := appendField([]byte("Cashu_MintQuoteSig_v1"), []byte(quote))
	for _, output := range outputs {
		var amount [8]byte
		binary.BigEndian.PutUint64(amount[:], output.Amount)
		message = appendField(message, amount[bits.LeadingZeros64(output.Amount)/8:])
		message = appendField(message, output.Blinded[:])
	}
	return message
}

func appendField(message, field []byte) []byte {
	return append(binary.BigEndian.AppendUint32(message, uint32(len(field))), field...)
}

func quoteMessageLegacy(quote string, outputs []Output) []byte {
	message := []byte(quote)
	for _, output := range outputs {
		message = hex.AppendEncode(message, output.Blinded[:])
	}
	return message
}
