package pasted

import (
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/creq"
	"nutveil/sdk/mint"
)

// Parse finds the one item in text.
func Parse(text string) (Item, error) {
	if r, own, err := creq.Locate(text); err == nil {
		return Item{Kind: PaymentRequest, Text: own, Request: &r}, nil
	}
	if invoice, err := mint.FindInvoice(text); err == nil {
		return Item{Kind: Invoice, Text: invoice.Text, Millisats: invoice.Millisats}, nil
	}
	return Item{}, fault.New(fault.UnknownText, "The text holds no invoice or payment request.")
}
