package machine

import (
	"nutveil/sdk/amount"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/lock"
	"nutveil/sdk/mint"
)

// Result is what a job gives. Each job sets the fields that its comment names.
type Result struct {
	Operation  *books.Summary  `json:"operation,omitempty"`
	Operations []books.Summary `json:"operations,omitempty"`
	Quote      *Shown          `json:"quote,omitempty"`
	Preview    *Preview        `json:"preview,omitempty"`
	Found      *Found          `json:"found,omitempty"`
	Agenda     *Agenda         `json:"agenda,omitempty"`
	Key        string          `json:"key,omitempty"`
	Inspection *Inspection     `json:"inspection,omitempty"`
	Asked      *Asked          `json:"asked,omitempty"`
	Standing   *Standing       `json:"standing,omitempty"`
	Proposal   *Proposal       `json:"proposal,omitempty"`
	Imported   *Imported       `json:"imported,omitempty"`
}

// Asked is a new payment request, as creqA and as creqb1.
type Asked struct {
	ID      string `json:"id"`
	Request string `json:"request"`
	Compact string `json:"compact,omitempty"`
}

// Inspection is what a token says of itself, and what the wallet can tell without the mint.
type Inspection struct {
	Mint   string        `json:"mint"`
	Unit   string        `json:"unit,omitempty"`
	Memo   string        `json:"memo,omitempty"`
	Amount amount.Amount `json:"amount"`
	Lock   *lock.View    `json:"lock,omitempty"`
	// Verified: each proof's DLEQ proof holds against stored keys.
	Verified bool `json:"verified"`
	// Obstacle is why it cannot be redeemed.
	Obstacle *books.Failure `json:"obstacle,omitempty"`
}

// Shown is a quote, with its expiry on the device's clock.
type Shown struct {
	mint.Quote
	ExpiresAt int64 `json:"expiresAt,omitempty"`
	// Speeds are all options of an on-chain payment. MinDeposit is the least that an address is credited with.
	Speeds     []Speed       `json:"speeds,omitempty"`
	MinDeposit amount.Amount `json:"minDeposit,omitempty"`
}

// Speed is what confirming within Blocks may cost.
type Speed struct {
	Blocks     int           `json:"blocks"`
	FeeReserve amount.Amount `json:"feeReserve"`
}

// Preview is what a send or a payment would cost. Fee is, for a payment, the most that it can.
type Preview struct {
	Amount      amount.Amount `json:"amount"`
	Fee         amount.Amount `json:"fee"`
	ReceiverFee amount.Amount `json:"receiverFee"`
	Offline     bool          `json:"offline"`
}

// Progress is for the app's onProgress.
type Progress struct {
	Operation *books.Summary `json:"operation,omitempty"`
	Search    *Searched      `json:"search,omitempty"`
}
