package machine

import (
	"slices"

	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/keyset"
	"nutveil/sdk/mint"
)

// Survey gives the wallet's Standing, from what is stored.
type Survey struct{}

// Standing is what one mint could pay with.
type Standing struct {
	Mint string `json:"mint"`
	// Spendable is the balance less Fee, which spending all of it costs. NewFee is the most that the proofs of one top-up add to that.
	Spendable amount.Amount `json:"spendable"`
	Fee       amount.Amount `json:"fee"`
	NewFee    amount.Amount `json:"newFee"`
	// PaysParts is NUT-15.
	PaysParts bool `json:"paysParts,omitempty"`
	// Named lists the operations that identify the user, and the methods whose very quote does.
	Named []string `json:"named,omitempty"`
}

// topUpProofs is more than the outputs of one top-up.
const topUpProofs = 64

func (*Survey) run(s *step) (Result, error) {
	standing := &Standing{Mint: s.Mint, PaysParts: mint.Find(s.Info.Abilities, "part", mint.Bolt11, s.Unit) != nil}
	for _, operation := range []string{"mint", "melt", "send"} {
		if s.isIdentified(operation) {
			standing.Named = append(standing.Named, operation)
		}
	}
	for _, method := range []string{mint.Bolt11, mint.Bolt12, mint.Onchain} {
		if needs, err := s.Info.Rules.Needs("POST", "/v1/melt/quote/"+method); err != nil || needs.CAT || needs.Bearer != nil {
			standing.Named = append(standing.Named, method)
		}
	}
	if s.books.Terms() == nil {
		return Result{Standing: standing}, nil
	}
	p, _ := s.planner()
	value, err := valueOf(p.Piles)
	active, _ := p.Terms.Keysets.Find(p.Terms.Active)
	standing.Fee, standing.NewFee = feeOf(p.Terms, p.Piles), keyset.Fee(topUpProofs*active.FeePPK)
	standing.Spendable = value - min(value, standing.Fee)
	return Result{Standing: standing}, err
}

func (st Standing) names(what string) bool { return slices.Contains(st.Named, what) }

// CheckEmpty fails if the wallet holds money, or may get some.
type CheckEmpty struct{}

func (*CheckEmpty) run(s *step) (Result, error) {
	const code fault.Code = "mint-in-use"
	for _, pile := range s.books.Piles() {
		if s.isUsable(s.books.Terms(), pile.ID) {
			return Result{}, fault.New(code, "The wallet holds "+s.Unit+" at this mint. Send, pay or transfer it all first.")
		}
	}
	for _, e := range s.books.Entries(s.books.OpenIDs()) {
		// A mint that is gone never lets a quote lapse.
		isLongExpired := e.Stage == books.Unpaid && e.Quote.Expiry > 0 && s.isPast(e.Quote.Expiry+confirmationTime/second)
		if e.Stage != books.Lapsed && !isLongExpired && (e.Stage != books.Handed || e.Undelivered) {
			if s.out.Operation = e.ID; e.Tie != nil && e.Stage == books.Unpaid {
				// The history may not show it, and reclaim does not end it.
				return Result{}, fault.New(code, "This mint has made an invoice for a transfer or a preview, which can be paid until it expires. Try again after that.")
			}
			return Result{}, fault.New(code, "An operation at this mint is unfinished, or waits for a payment. Let it end, or give it up with reclaim.")
		}
	}
	return Result{}, nil
}
