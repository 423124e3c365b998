// Package pasted names what a pasted or scanned text is.
package pasted

import (
	"nutveil/sdk/amount"
	"nutveil/sdk/internal/creq"
	"nutveil/sdk/token"
)

// Kind is what a text can be.
type Kind string

// The kinds.
const (
	Token            Kind = "token"
	Invoice          Kind = "invoice"
	Offer            Kind = "offer"
	LightningAddress Kind = "lightning-address"
	LNURL            Kind = "lnurl"
	BitcoinAddress   Kind = "bitcoin-address"
	PaymentRequest   Kind = "payment-request"
	Mint             Kind = "mint"
)

// Item is what a text holds.
type Item struct {
	Kind Kind `json:"kind"`
	// Text is the item alone, in its usual spelling.
	Text string `json:"text"`
	// Millisats is the amount of an invoice or offer, or else of the BIP-321 URI around the item. 0 is none.
	Millisats amount.Amount `json:"millisats,omitempty"`
	// Currency is set for an offer that is not priced in bitcoin.
	Currency string `json:"currency,omitempty"`
	// Network is bitcoin, testnet, signet or regtest.
	Network     string `json:"network,omitempty"`
	Description string `json:"description,omitempty"`
	// ExpiresAt is in milliseconds. 0 is never.
	ExpiresAt int64         `json:"expiresAt,omitempty"`
	Token     *token.Token  `json:"token,omitempty"`
	Request   *creq.Request `json:"request,omitempty"`
	// Others are the other ways to pay that one BIP-321 URI offers, best first.
	Others []Item `json:"others,omitempty"`
}
