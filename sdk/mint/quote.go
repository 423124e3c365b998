package mint

import (
	"cmp"
	"strconv"
	"strings"

	"nutveil/sdk/amount"
	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
)

// QuoteState is how far a mint or melt quote has come.
type QuoteState string

// The states. Only a mint quote is ever Issued.
const (
	Unpaid  QuoteState = "UNPAID"
	Pending QuoteState = "PENDING"
	Paid    QuoteState = "PAID"
	Issued  QuoteState = "ISSUED"
)

// Quote is a mint quote (NUT-04) or a melt quote (NUT-05). Given to ParseQuote, its set fields are
// what the reply must repeat.
type Quote struct {
	ID         string        `json:"id"`
	Request    string        `json:"request"`
	Unit       string        `json:"unit"`
	Amount     amount.Amount `json:"amount"`
	FeeReserve amount.Amount `json:"feeReserve"`
	Expiry     int64         `json:"expiry"`
	PublicKey  string        `json:"pubkey"`
	State      QuoteState    `json:"state"`
	// Method is empty for bolt11.
	Method string `json:"method,omitempty"`
	// Chosen: Amount is not that of an invoice in Request, but one that the wallet has asked for.
	Chosen bool `json:"chosen,omitempty"`
	// FeeIndex is the option of an on-chain payment that FeeReserve is for.
	FeeIndex *int `json:"feeIndex,omitempty"`
	// Totals is set for a mint quote that can be paid many times. Its State is always Unpaid.
	Totals *Totals `json:"totals,omitempty"`

	FeeOptions []FeeOption       `json:"-"`
	Outpoint   string            `json:"-"`
	Preimage   string            `json:"-"`
	Change     []ecash.Signature `json:"-"`
}

const (
	maxQuoteID     = 256
	maxDescription = 639 // the longest field that BOLT11 can hold
)

// QuotePath returns the route that reports on a bolt11 quote. kind is "mint" or "melt".
func QuotePath(kind, id string) (string, error) { return Quote{ID: id}.Path(kind) }

// validID refuses "." and "..", which would lead a URL to another route.
func validID(id string) bool { return strings.Trim(id, ".") != "" && len(id) <= maxQuoteID }

// MintQuoteBody returns the request for a quote like want.
func MintQuoteBody(want Quote, description string) (string, error) {
	if len(description) > maxDescription {
		return "", fault.New(fault.LimitExceeded, "An invoice's description holds at most "+strconv.Itoa(maxDescription)+" bytes. Shorten it.")
	}
	return wire.Body(struct {
		Amount      uint64 `json:"amount,omitempty"`
		Unit        string `json:"unit"`
		Description string `json:"description,omitempty"`
		PublicKey   string `json:"pubkey,omitempty"`
	}{uint64(want.Amount), want.Unit, description, want.PublicKey}), nil
}

// MeltQuoteBody returns the request for a quote to pay the invoice in text, and what its reply must repeat.
func MeltQuoteBody(text, unit string) (body string, want Quote, err error) {
	invoice, err := FindInvoice(text)
	if err != nil {
		return "", Quote{}, err
	}
	if invoice.Millisats == 0 {
		return "", Quote{}, invalidInvoice("The invoice names no amount. Ask for one that does.")
	}
	want = Quote{Request: invoice.Text, Unit: unit}
	want.Amount, _ = invoice.In(unit)
	return wire.Body(map[string]string{"request": invoice.Text, "unit": unit}), want, nil
}

type quoteReply struct {
	Quote, Request, Unit, State, Pubkey string
	Outpoint                            lenient[string]
	FeeOptions                          []FeeOption `json:"fee_options"`
	Amount                              amount.Amount
	FeeReserve                          amount.Amount  `json:"fee_reserve"`
	AmountPaid                          *amount.Amount `json:"amount_paid"`
	AmountIssued                        amount.Amount  `json:"amount_issued"`
	Paid                                *bool
	Expiry                              int64
	Preimage                            string `json:"payment_preimage"`
	Change                              []ecash.Signature
}

// state also reads the fields that mints had before "state", and those meant to follow it.
func (r quoteReply) state() (QuoteState, bool) {
	switch state := QuoteState(strings.ToUpper(r.State)); {
	case r.AmountIssued > 0 && (state == "" || state == Paid && r.AmountIssued >= r.Amount):
		// cdk calls an overpaid quote PAID for good, although it issues no more.
		return Issued, true
	case state == Unpaid, state == Pending, state == Paid, state == Issued:
		return state, true
	case state == "FAILED":
		return Unpaid, true
	case state == "UNKNOWN":
		return Pending, true
	case state != "":
		return "", false
	case r.AmountPaid != nil && *r.AmountPaid > 0, r.Paid != nil && *r.Paid:
		return Paid, true
	}
	return Unpaid, r.AmountPaid != nil || r.Paid != nil
}

// ParseQuote reads a reply about the quote want, whose ID is empty if the reply creates it.
func ParseQuote(reply string, want Quote) (Quote, error) {
	var r quoteReply
	if err := wire.Reply("quote", reply, &r); err != nil {
		return Quote{}, err
	}
	if want.Totals != nil {
		return r.reusable(want)
	}
	q := Quote{
		Method: want.Method, Chosen: want.Chosen, FeeOptions: r.FeeOptions, Outpoint: wire.Clip(r.Outpoint.value, 128),
		ID: r.Quote, Request: cmp.Or(want.Request, r.Request), Unit: cmp.Or(strings.ToLower(r.Unit), want.Unit),
		Amount: cmp.Or(r.Amount, want.Amount), FeeReserve: r.FeeReserve, Expiry: r.Expiry,
		PublicKey: strings.ToLower(r.Pubkey), Preimage: wire.Clip(r.Preimage, 128), Change: r.Change,
	}
	if want.ID != "" {
		// The terms were checked when the quote was made; some mints leave them out later.
		q.ID, q.PublicKey = cmp.Or(q.ID, want.ID), cmp.Or(q.PublicKey, want.PublicKey)
	}
	invoiced, priced := amount.Amount(0), false
	if invoice, err := FindInvoice(q.Request); err == nil && !want.Chosen {
		invoiced, priced = invoice.In(q.Unit)
		q.Amount = cmp.Or(q.Amount, invoiced)
		// cdk and nutmix round a fraction of a sat down when they pay, and Nutshell up.
		if want.Request != "" && q.Unit == "sat" && q.Amount == invoice.Millisats/1000 {
			if want.ID == "" && want.Amount == invoiced {
				want.Amount = q.Amount
			}
			invoiced = q.Amount
		}
	}
	var known bool
	q.State, known = r.state()
	problem := ""
	switch {
	case !validID(q.ID) || want.ID != "" && q.ID != want.ID:
		problem = "has a missing or different id"
	case !known:
		problem = "has no known state"
	case q.Request == "" || len(q.Request) > MaxInvoiceBytes:
		problem = "has no invoice"
	case r.Request != "" && !strings.EqualFold(r.Request, q.Request):
		problem = "is for another invoice"
	case q.Unit != want.Unit:
		return Quote{}, fault.New(fault.WrongUnit, "The quote is in "+strconv.Quote(wire.Clip(q.Unit, 40))+", but this wallet holds "+want.Unit+".")
	case q.Amount == 0 || want.Amount != 0 && q.Amount != want.Amount:
		problem = "is for " + q.Amount.String() + ", not the " + want.Amount.String() + " that was asked for"
	case priced && invoiced != q.Amount:
		problem = "is for " + q.Amount.String() + ", but its invoice is for " + invoiced.String()
	case want.PublicKey != "" && q.PublicKey != want.PublicKey:
		problem = "is not locked to the key that was sent, so it must not be paid"
	case want.ID == "" && want.PublicKey == "" && q.PublicKey != "":
		problem = "is locked to a key that this wallet did not send, so it must not be paid"
	default:
		return q, nil
	}
	return Quote{}, wire.BadReply("quote", problem)
}
