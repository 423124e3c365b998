package machine

import (
	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/mint"
)

// Transfer moves Amount to another mint over Lightning, and gives the Operation that departs. It is a
// top-up at To and the payment of its invoice at From, in two entries with one id. Nothing moves before
// the payment is journalled, and from then on each entry ends by itself.
type Transfer struct {
	Leg
	// Promised is the MaxFee of a leg that was previewed, or the app's own.
	Promised *amount.Amount `json:"promised,omitempty"`
	// Paid is the departure, once it is done.
	Paid *books.Summary `json:"paid,omitempty"`
	// Funded: From has been seen to hold the amount.
	Funded bool `json:"funded,omitempty"`
	// Until, if set, is when the payment that it is for expires.
	Until int64 `json:"until,omitempty"`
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

// invoiceToTransfer returns the invoice alone. No user sees it, and only an invoice's amount has been checked:
// an offer, an address or an LNURL in its place could be for all that the other mint holds.
func invoiceToTransfer(quote mint.Quote) (string, error) {
	invoice, err := mint.FindInvoice(quote.Request)
	if err != nil || invoice.Millisats == 0 {
		return "", wire.BadReply("quote", "has no Lightning invoice with an amount")
	}
	return invoice.Text, nil
}

// spreadDivisor bounds to a twentieth how far two mints' exchange rates may differ in a transfer without a preview.
const spreadDivisor = 20

// spread is what the paying mint asks beyond what arrives, in a unit that has an exchange rate.
func (l *Leg) spread(quoted Result) amount.Amount {
	return quoted.Quote.Amount - min(quoted.Quote.Amount, l.Amount)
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
		paid, err := s.at("pay", j.From, Job{Melt: &Melt{QuoteID: j.QuoteID, ID: j.ID, MaxFee: j.Promised, Until: j.Until, Tie: &books.Tie{Role: books.Departure, Mint: j.To}}})
		if err != nil || paid.Operation.Status != books.Done {
			return paid, err
		}
		j.Paid = paid.Operation
	}
	return j.arrive(s)
}

// arrivalLooks take about a quarter of a minute. The wallet's own looks go on from there.
const arrivalLooks = 7

func (j *Transfer) arrive(s *step) (Result, error) {
	arrived, err := s.at("arrive", j.To, Job{Mint: &Mint{QuoteID: j.ToQuoteID, Following: Following{MaxLooks: arrivalLooks}}})
	switch {
	case err == nil && arrived.Operation.Status == books.Done:
		return Result{Operation: j.Paid}, nil
	case err != nil && s.out.Operation == "":
		s.out.Operation, s.out.Pending = j.ID, j.ID
	case err != nil && s.out.Pending == "":
		failure := *failureOf(err)
		failure.Message = j.From + " has paid, but " + j.To + " has not issued the ecash. Show its operator the preimage."
		err = &failure
	}
	return arrived, err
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
	quoted, err := s.at("quote", j.From, Job{CreateMeltQuote: &CreateMeltQuote{Destination: Destination{Text: j.Invoice}, Priced: true}})
	if err != nil {
		return err
	}
	if j.spread(quoted) > j.Amount/spreadDivisor+1 {
		return fault.New(fault.InvalidReply, "The invoice of "+j.To+" for "+j.Amount.String()+" "+s.Unit+" costs "+
			quoted.Quote.Amount.String()+" "+s.Unit+" at "+j.From+". Nothing was moved.")
	}
	if p := quoted.Preview; p != nil && j.Promised != nil && p.Fee+j.spread(quoted) > *j.Promised {
		return fault.New(fault.LimitExceeded, "The transfer could cost "+(p.Fee+j.spread(quoted)).String()+" "+s.Unit+" in fees, which is more than maxFee. Nothing was moved.")
	}
	j.QuoteID = quoted.Quote.ID
	return nil
}
