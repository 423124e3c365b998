package mint

import (
	"cmp"
	"strings"

	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
)

// Totals are what has been paid to a reusable quote (NUT-25, NUT-30), and how much of that is minted.
type Totals struct {
	Paid   amount.Amount `json:"paid"`
	Issued amount.Amount `json:"issued"`
}

// Mintable is the rest.
func (t Totals) Mintable() amount.Amount { return t.Paid - min(t.Paid, t.Issued) }

// FeeOption is one speed of an on-chain payment.
type FeeOption struct {
	Index      *int          `json:"fee_index"`
	FeeReserve amount.Amount `json:"fee_reserve"`
	Blocks     int           `json:"estimated_blocks"`
}

// MethodName is the payment method as routes name it.
func (q Quote) MethodName() string { return cmp.Or(q.Method, Bolt11) }

// Path returns the route that reports on the quote. kind is "mint" or "melt".
func (q Quote) Path(kind string) (string, error) {
	if !validID(q.ID) {
		return "", fault.New(fault.InvalidArgument, "A quote id must be from 1 to 256 characters, and not dots alone.")
	}
	return "/v1/" + kind + "/quote/" + q.MethodName() + "/" + wire.Escape(q.ID), nil
}

// reusable reads a reply about a quote that can be paid many times. It has totals in place of a state.
func (r quoteReply) reusable(want Quote) (Quote, error) {
	q := want
	q.ID, q.Request, q.Expiry, q.State = cmp.Or(r.Quote, want.ID), cmp.Or(want.Request, r.Request), r.Expiry, Unpaid
	public, problem := strings.ToLower(r.Pubkey), ""
	switch q.PublicKey = cmp.Or(want.PublicKey, public); {
	case !validID(q.ID) || want.ID != "" && q.ID != want.ID:
		problem = "has a missing or different id"
	case r.AmountPaid == nil:
		problem = "does not say how much is paid"
	case q.Request == "" || len(q.Request) > MaxInvoiceBytes || r.Request != "" && r.Request != q.Request:
		problem = "has no offer or address, or another one"
	case r.Unit != "" && !strings.EqualFold(r.Unit, want.Unit):
		problem = "is in another unit"
	case q.PublicKey == "" || public != q.PublicKey && (want.ID == "" || public != ""):
		problem = "is not locked to the key that was sent, so it must not be paid"
	default:
		q.Totals = &Totals{*r.AmountPaid, r.AmountIssued}
		return q, nil
	}
	return Quote{}, wire.BadReply("quote", problem)
}
