package pasted

import (
	"strings"

	"github.com/btcsuite/btcd/btcutil/bech32"

	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/mint"
)

// The layout of a BOLT11 invoice, in groups of five bits.
const (
	maxInvoicePrefix = 32
	timestampGroups  = 7
	trailerGroups    = 104 + 6 // the signature and the checksum
	fieldExpiry      = 6
	fieldDescription = 13
	defaultExpiry    = 3600
)

// lastSecond is the last time that a JavaScript Date holds. A later expiry is never.
const lastSecond = 8_640_000_000_000

var (
	errInvoice      = fault.New(fault.InvalidInvoice, "The invoice is cut off or mistyped. Copy the whole of it again.")
	invoiceNetworks = map[string]string{"lnbc": mainnet, "lntb": testnet, "lntbs": signet, "lnbcrt": regtest}
)

// readInvoice leaves the signature, and fields that it does not show, to the mint.
func readInvoice(p place) (Item, int, error) {
	separator := max(strings.LastIndexByte(p.lower[:min(len(p.lower), maxInvoicePrefix)], '1'), 0)
	invoice, err := mint.FindInvoice(p.lower[:wire.Bech32.End(p.lower, p.gaps, separator)])
	if err != nil || !strings.HasPrefix(p.lower, invoice.Text) {
		return Item{}, 0, errInvoice
	}
	item := Item{Kind: Invoice, Text: invoice.Text, Millisats: invoice.Millisats}
	item.Network = invoiceNetworks[invoice.Text[:strings.IndexAny(invoice.Text, "0123456789")]]
	data := groups(invoice.Text[separator+1:])
	if len(data) < timestampGroups+trailerGroups {
		return Item{}, 0, errInvoice
	}
	expiry := uint64(defaultExpiry)
	for fields := data[timestampGroups : len(data)-trailerGroups]; len(fields) >= 3; {
		end := 3 + int(number(fields[1:3]))
		if end > len(fields) {
			break
		}
		switch value := fields[3:end]; fields[0] {
		case fieldExpiry:
			expiry = number(value)
		case fieldDescription:
			text, _ := bech32.ConvertBits(value, 5, 8, false)
			item.Description = describe(string(text))
		}
		fields = fields[end:]
	}
	item.ExpiresAt = milliseconds(number(data[:timestampGroups]) + expiry)
	return item, len(invoice.Text), nil
}

// groups returns the values of bech32 characters.
func groups(text string) []byte {
	values := make([]byte, len(text))
	for i := range values {
		values[i] = byte(strings.IndexByte(wire.Bech32Alphabet, text[i]))
	}
	return values
}

// number reads groups of five bits, and stops growing after lastSecond.
func number(groups []byte) (n uint64) {
	for _, group := range groups {
		n = min(n<<5|uint64(group), lastSecond+1)
	}
	return n
}

func milliseconds(seconds uint64) int64 {
	if seconds > lastSecond {
		return 0
	}
	return max(int64(seconds)*1000, 1)
}
