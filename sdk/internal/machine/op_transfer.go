package machine

import (
	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
)

// Transfer moves Amount to another mint over Lightning, and gives the Operation that departs. It is a
// top-up at To and the payment of its invoice at From, in two entries with one id. Nothing moves before
// the payment is journalled, and from then on each entry ends by itself.
type Transfer struct {
	Leg
	// Paid is the departure, once it is done.
	Paid *books.Summary `json:"paid,omitempty"`
	// Funded: From has been seen to hold the amount.
	Funded bool `json:"funded,omitempty"`
}

// Leg is a payment by one mint. With To it is a transfer, whose top-up has the entry ID and the quote ToQuoteID.
type Leg struct {
	From       string        `json:"from"`
	Amount     amount.Amount `json:"amount"`
	MaxFee     amount.Amount `json:"maxFee,omitempty"`
	Identified bool          `json:"identified,omitempty"`
	QuoteID    string        `json:"quoteId,omitempty"`

	To        string `json:"to,omitempty"`
	ID        string `json:"id,omitempty"`
	ToQuoteID string `json:"toQuoteId,omitempty"`
	Invoice   string `json:"invoice,omitempty"`
}

func (l *Leg) topUp() Job {
	return Job{CreateMintQuote: &CreateMintQuote{Amount: l.Amount, Tie: &books.Tie{Role: books.Arrival, Mint: l.From}}}
}

func (l *Leg) noteTopUp(made Result) {
	l.ID, l.ToQuoteID, l.Invoice = made.Operation.ID, made.Quote.ID, made.Quote.Request
}

func (j *Transfer) run(s *step) (Result, error) {
	if j.QuoteID == "" {
		if err := j.prepare(s); err != nil {
			return Result{}, err
		}
	}
	if j.Paid == nil {
		paid, err := s.at("pay", j.From, Job{Melt: &Melt{QuoteID: j.QuoteID, ID: j.ID, Tie: &books.Tie{Role: books.Departure, Mint: j.To}}})
		if err != nil || paid.Operation.Status != books.Done {
			return paid, err
		}
		j.Paid = paid.Operation
	}
	if _, err := s.at("arrive", j.To, Job{Mint: &Mint{QuoteID: j.ToQuoteID}}); err != nil {
		if s.out.Operation == "" {
			s.out.Operation, s.out.Pending = j.ID, j.ID
		}
		return Result{}, err
	}
	return Result{Operation: j.Paid}, nil
}

func (j *Transfer) prepare(s *step) error {
	if j.From == j.To {
		return fault.New(fault.InvalidArgument, "A transfer needs two different mints.")
	}
	if !j.Funded {
		surveyed, err := s.at("survey", j.From, Job{Survey: &Survey{}})
		if err != nil {
			return err
		}
		if held := surveyed.Standing.Spendable + surveyed.Standing.Fee; held < j.Amount {
			return fault.New(fault.InsufficientFunds, "This needs "+j.Amount.String()+" "+s.Unit+" and fees, but "+j.From+" holds only "+held.String()+".")
		}
		j.Funded = true
	}
	if j.ID == "" {
		made, err := s.at("top up", j.To, j.topUp())
		if err != nil {
			// Nothing has moved.
			s.out.Operation, s.out.Pending = "", ""
			return err
		}
		j.noteTopUp(made)
	}
	quoted, err := s.at("quote", j.From, Job{CreateMeltQuote: &CreateMeltQuote{Destination: Destination{Text: j.Invoice}}})
	if err == nil {
		j.QuoteID = quoted.Quote.ID
	}
	return err
}
