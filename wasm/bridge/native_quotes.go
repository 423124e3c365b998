//go:build !wasip1

package bridge

import (
	"nutveil/sdk/amount"
	"nutveil/sdk/mint"
)

type checkLimitArgs struct {
	Limits []mint.Limit  `json:"limits"`
	Unit   string        `json:"unit"`
	Amount amount.Amount `json:"amount"`
}

func checkLimit(a *checkLimitArgs) (nothing, error) {
	return nil, mint.CheckLimit(a.Limits, a.Unit, a.Amount)
}

type quotePathArgs struct {
	Kind string `json:"kind"`
	ID   string `json:"id"`
}

func quotePath(a *quotePathArgs) (string, error) {
	return mint.QuotePath(a.Kind, a.ID)
}

type mintQuoteBodyArgs struct {
	Quote       mint.Quote `json:"quote"`
	Description string     `json:"description"`
}

func mintQuoteBody(a *mintQuoteBodyArgs) (string, error) {
	return mint.MintQuoteBody(a.Quote, a.Description)
}

type meltQuoteBodyArgs struct {
	Text string `json:"text"`
	Unit string `json:"unit"`
}

type quoteRequest struct {
	Body string     `json:"body"`
	Want mint.Quote `json:"want"`
}

func meltQuoteBody(a *meltQuoteBodyArgs) (quoteRequest, error) {
	body, want, err := mint.MeltQuoteBody(a.Text, a.Unit)
	return quoteRequest{body, want}, err
}

type parseQuoteArgs struct {
	Reply string     `json:"reply"`
	Quote mint.Quote `json:"quote"`
}

func parseQuote(a *parseQuoteArgs) (mint.Quote, error) {
	return mint.ParseQuote(a.Reply, a.Quote)
}
