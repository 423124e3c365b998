package wallet

import (
	"nutveil/sdk/amount"
	"nutveil/sdk/ecash"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/keys"
	"nutveil/sdk/mint"
)

// Share is what one quote gives to a mint request. A locked one has the quote key at KeyCounter.
type Share struct {
	Quote      mint.Quote
	Amount     amount.Amount
	KeyCounter uint64
}

// signFor returns "" for a quote that is not locked.
func (plan *Plan) signFor(share Share, keyring *keys.Keyring, format keys.QuoteFormat) (string, error) {
	if share.Quote.PublicKey == "" {
		return "", nil
	}
	pairs, err := keyring.QuoteKeys(share.KeyCounter, 1)
	if err != nil {
		return "", err
	}
	plan.Format = format
	return ecash.SignQuote(pairs[0].Private, share.Quote.ID, plan.Outputs, format)
}

// SignBatch is Sign for several quotes of one method (NUT-29). Each signs all outputs.
func (plan Plan) SignBatch(shares []Share, keyring *keys.Keyring, format keys.QuoteFormat) (Plan, error) {
	batch := struct {
		Quotes     []string        `json:"quotes"`
		Amounts    []uint64        `json:"quote_amounts"`
		Outputs    []ecash.Message `json:"outputs"`
		Signatures []*string       `json:"signatures,omitempty"`
	}{Outputs: ecash.Messages(plan.Outputs), Signatures: make([]*string, len(shares))}
	for i, share := range shares {
		signature, err := plan.signFor(share, keyring, format)
		if err != nil {
			return Plan{}, err
		}
		if batch.Quotes, batch.Amounts = append(batch.Quotes, share.Quote.ID), append(batch.Amounts, uint64(share.Amount)); signature != "" {
			batch.Signatures[i] = &signature
		}
		plan.Path = "/v1/mint/" + share.Quote.MethodName() + "/batch"
	}
	if plan.Format == "" {
		batch.Signatures = nil
	}
	plan.Body = wire.Body(batch)
	return plan, nil
}
