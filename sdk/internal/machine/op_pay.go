package machine

import (
	"cmp"
	"slices"

	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
)

// Proposal is a way to pay with several mints at hand.
type Proposal struct {
	// ID names the payment, so that it is made once.
	ID     string        `json:"id"`
	Amount amount.Amount `json:"amount"`
	MaxFee amount.Amount `json:"maxFee"`
	// Transfers come first. Parts then pay together.
	Transfers []Leg `json:"transfers"`
	Parts     []Leg `json:"parts"`
	// Request is set for a payment request, which one part pays in ecash.
	Request   string `json:"request,omitempty"`
	ExpiresAt int64  `json:"expiresAt,omitempty"`
}

// Pay carries a proposal out, and gives the Operations of its parts. Repeating it never pays twice.
type Pay struct {
	Proposal
	// Transferred: the money is where the parts need it.
	Transferred bool `json:"transferred,omitempty"`
}

func (j *Pay) run(s *step) (Result, error) {
	if len(j.Parts) == 0 {
		return Result{}, fault.New(fault.InvalidArgument, "pay takes what previewPay has given.")
	}
	if !j.Transferred {
		if err := j.transfer(s); err != nil {
			return Result{}, err
		}
		j.Transferred = true
	}
	errands := make([]errand, len(j.Parts))
	for i, part := range j.Parts {
		errands[i] = errand{part.From, Job{Melt: &Melt{QuoteID: part.QuoteID, MaxFee: &part.MaxFee, Until: j.ExpiresAt}}}
		if j.Request != "" {
			errands[i].job = Job{PayRequest: &PayRequest{Text: j.Request, Amount: part.Amount, Once: j.ID, MaxFee: &part.MaxFee}}
		} else if len(j.Parts) > 1 {
			errands[i].job.Melt.Tie = &books.Tie{Role: books.Part, ID: j.ID}
		}
	}
	// Lightning holds each part until all have come, so they must leave together.
	return s.gatherParts(s.across("pay", errands, 0))
}

func (j *Pay) transfer(s *step) error {
	errands := make([]errand, len(j.Transfers))
	for i, leg := range j.Transfers {
		errands[i].job = Job{Transfer: &Transfer{Leg: leg, Promised: &leg.MaxFee, Until: j.ExpiresAt}}
	}
	for _, end := range s.across("transfer", errands, 0) {
		if end.Failure == nil && end.Result.Operation.Status != books.Done {
			end.Failure = failureOf(fault.New(codePending, "A transfer is still under way, and nothing has been paid yet. Call pay again once it is done."))
			end.Operation, end.Pending = end.Result.Operation.ID, end.Result.Operation.ID
		}
		if _, err := s.adopt(end); err != nil {
			return err
		}
	}
	return nil
}

// gatherParts fails if any part has. The payment is pending as long as another one is.
func (s *step) gatherParts(ends []Ended) (result Result, _ error) {
	var failed *Ended
	pending := ""
	for _, end := range ends {
		if pending = cmp.Or(pending, end.Pending); end.Failure != nil {
			failed = cmp.Or(failed, &end)
			continue
		}
		if result.Operations = append(result.Operations, *end.Result.Operation); end.Result.Operation.Status == books.Pending {
			pending = cmp.Or(pending, end.Result.Operation.ID)
		}
	}
	if failed == nil {
		return result, nil
	}
	if failed.Pending = pending; pending != "" {
		failed.Operation = pending
	}
	if slices.ContainsFunc(result.Operations, func(part books.Summary) bool { return part.Status == books.Done }) {
		failed.Failure.Message += " Another mint says that it has paid its part: see the history."
	}
	return s.adopt(*failed)
}
