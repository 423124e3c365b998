package mint

import (
	"strconv"
	"strings"

	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
)

// Invoice is a BOLT11 payment request. Millisats is 0 if it names no amount.
type Invoice struct {
	Text      string
	Millisats amount.Amount
}

const (
	// MaxInvoiceBytes bounds the pasted text; a QR code holds 4,296 such characters.
	MaxInvoiceBytes = 20_000
	// maxPrefix is longer than any "lnbcrt" with an amount, and shorter than any invoice.
	maxPrefix = 32
)

func invalidInvoice(message string) error { return fault.New(fault.InvalidInvoice, message) }

// FindInvoice reads the one invoice in text, which may be in capitals, wrapped over lines, or part
// of a lightning: or bitcoin: URI.
func FindInvoice(text string) (Invoice, error) {
	if len(text) > MaxInvoiceBytes {
		return Invoice{}, fault.New(fault.LimitExceeded, "An invoice's text is at most "+strconv.Itoa(MaxInvoiceBytes)+" bytes.")
	}
	joined, gaps := wire.Join(text)
	joined = strings.ToLower(joined)
	var found Invoice
	err := invalidInvoice("The text holds no Lightning invoice (BOLT11, starting with lnbc).")
	for at := 0; at+4 < len(joined); at++ {
		if start := joined[at : at+4]; start != "lnbc" && start != "lntb" && start != "lnsb" {
			continue
		}
		invoice, ok := invoiceAt(joined[at:], gaps[at:])
		switch {
		case !ok:
			err = invalidInvoice("The invoice is cut off or mistyped. Copy the whole of it again.")
		case found.Text != "" && found != invoice:
			return Invoice{}, invalidInvoice("The text holds more than one invoice. Pay them one at a time.")
		default:
			found = invoice
			at += len(invoice.Text) - 1
		}
	}
	if found.Text == "" {
		return Invoice{}, err
	}
	return found, nil
}

// invoiceAt reads up to the first end of a word at which the bech32 checksum holds.
func invoiceAt(text string, gaps []bool) (Invoice, bool) {
	separator := strings.LastIndexByte(text[:min(len(text), maxPrefix)], '1')
	if separator < 0 {
		return Invoice{}, false
	}
	end := wire.Bech32.End(text, gaps, separator)
	millisats, ok := prefixAmount(text[:separator])
	return Invoice{text[:end], millisats}, ok && end > 0
}

// zerosToMillisats gives, for each multiplier of a bitcoin, the decimal zeros that make millisats.
var zerosToMillisats = map[string]int{"": 11, "m": 8, "u": 5, "n": 2}

func prefixAmount(prefix string) (millisats amount.Amount, ok bool) {
	number := strings.TrimLeft(prefix, "abcdefghijklmnopqrstuvwxyz")
	if number == "" {
		return 0, true
	}
	digits := strings.TrimRight(number, "munp")
	if zeros, known := zerosToMillisats[number[len(digits):]]; known {
		digits += strings.Repeat("0", zeros)
	} else if digits, ok = strings.CutSuffix(number, "0p"); !ok {
		return 0, false
	}
	err := millisats.UnmarshalText([]byte(digits))
	return millisats, err == nil
}

// CreatedAt returns the invoice's timestamp in Unix seconds, which is its first seven characters of data.
func (i Invoice) CreatedAt() (seconds int64) {
	data := i.Text[strings.LastIndexByte(i.Text, '1')+1:]
	for _, c := range []byte(data[:min(len(data), 7)]) {
		seconds = seconds<<5 | int64(strings.IndexByte(wire.Bech32Alphabet, c))
	}
	return seconds
}

// In returns the invoice's amount in unit, rounded up, or false if that takes an exchange rate.
func (i Invoice) In(unit string) (amount.Amount, bool) {
	switch unit {
	case "msat":
		return i.Millisats, true
	case "sat":
		return i.Millisats/1000 + min(i.Millisats%1000, 1), true
	}
	return 0, false
}
