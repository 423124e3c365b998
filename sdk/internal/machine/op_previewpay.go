package machine

import (
	"cmp"
	"slices"

	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/pasted"
	"nutveil/sdk/mint"
)

// PreviewPay gives the Proposal that pays a destination most cheaply: from one of Mints, or else in
// parts (NUT-15), or else after transfers. Each mint that is asked for a price learns the payee.
type PreviewPay struct {
	Destination
	Blocks int      `json:"blocks,omitempty"`
	Mints  []string `json:"mints"`

	// Purses are the mints that have answered so far, richest first.
	Purses []Standing `json:"purses,omitzero"`
	// Tried counts the approaches that have come to nothing, and Obstacle is the first failure among them.
	Tried    int            `json:"tried,omitempty"`
	Obstacle *books.Failure `json:"obstacle,omitempty"`
	Sharing  *sharing       `json:"sharing,omitempty"`
}

// priceGrace is how long other mints' prices are waited for once one is known.
const priceGrace = 3 * second

func (j *PreviewPay) run(s *step) (Result, error) {
	if j.Purses == nil {
		errands := make([]errand, len(j.Mints))
		for i, url := range j.Mints {
			errands[i] = errand{url, Job{Survey: &Survey{}}}
		}
		ends := s.across("survey", errands, priceGrace)
		if stop := stopped(ends); stop != nil {
			return Result{}, stop
		}
		j.Purses = []Standing{}
		for _, end := range ends {
			if end.Failure == nil {
				j.Purses = append(j.Purses, *end.Result.Standing)
			}
		}
		slices.SortStableFunc(j.Purses, func(a, b Standing) int { return cmp.Compare(b.Spendable, a.Spendable) })
	}
	approaches := []func(*step) (*Proposal, error){j.inEcash, j.anonymously, j.byName, j.inParts, j.afterTransfers}
	for ; j.Tried < len(approaches); j.Tried, j.Sharing = j.Tried+1, nil {
		if proposal, err := approaches[j.Tried](s); err != nil {
			return Result{}, err
		} else if proposal != nil {
			proposal.ID, proposal.Transfers = s.randomText(), append([]Leg{}, proposal.Transfers...)
			for _, leg := range slices.Concat(proposal.Transfers, proposal.Parts) {
				proposal.MaxFee += leg.MaxFee
			}
			return Result{Proposal: proposal}, nil
		}
	}
	if j.Obstacle != nil {
		return Result{}, j.Obstacle
	}
	return Result{}, fault.New(fault.InsufficientFunds, "All mints together hold too little "+s.Unit+" for the amount and its fees. Choose a smaller amount or add funds.")
}

// cheapest asks purses at once, and returns the best answer, if any can pay. Of equal ones, it takes one that does not learn who pays.
func (j *PreviewPay) cheapest(s *step, purses []Standing, operation string, job Job) (*Proposal, error) {
	errands := make([]errand, len(purses))
	for i, purse := range purses {
		errands[i] = errand{purse.Mint, job}
	}
	ends := s.across("price", errands, priceGrace)
	if stop := stopped(ends); stop != nil {
		return nil, stop
	}
	var best *Proposal
	cost := func(l Leg) amount.Amount { return l.Amount + l.MaxFee }
	for i, end := range ends {
		if end.Failure != nil {
			j.noteFailure(purses[i].Mint, end.Failure)
		} else if end.Result.Preview != nil {
			leg := legOf(purses[i], operation, *end.Result)
			if best == nil || cost(leg) < cost(best.Parts[0]) || cost(leg) == cost(best.Parts[0]) && best.Parts[0].Identified {
				best = &Proposal{Amount: leg.Amount, Parts: []Leg{leg}, ExpiresAt: expiryOf(*end.Result)}
			}
		}
	}
	return best, nil
}

func legOf(purse Standing, operation string, priced Result) Leg {
	leg := Leg{From: purse.Mint, Identified: purse.names(operation)}
	if p := priced.Preview; p != nil {
		leg.Amount, leg.MaxFee = p.Amount-p.ReceiverFee, p.Fee+p.ReceiverFee
	}
	if priced.Quote != nil {
		leg.QuoteID, leg.Amount = priced.Quote.ID, priced.Quote.Amount
	}
	return leg
}

func expiryOf(priced Result) int64 {
	if priced.Quote == nil {
		return 0
	}
	return priced.Quote.ExpiresAt
}

// noteFailure leaves a mint out from now on, unless it only lacks funds or this way to pay.
func (j *PreviewPay) noteFailure(url string, failure *books.Failure) {
	if hasCode(failure, fault.InsufficientFunds) {
		return
	}
	j.Obstacle = cmp.Or(j.Obstacle, failure)
	if !hasCode(failure, fault.Unsupported, fault.AmountOutOfRange) {
		j.Purses = slices.DeleteFunc(slices.Clone(j.Purses), func(purse Standing) bool { return purse.Mint == url })
	}
}

// inEcash pays a payment request, unless the text also has a way that mints pay.
func (j *PreviewPay) inEcash(s *step) (*Proposal, error) {
	item, _ := pasted.Parse(j.Text)
	ways := append([]pasted.Item{item}, item.Others...)
	i := slices.IndexFunc(ways, func(way pasted.Item) bool { return way.Kind == pasted.PaymentRequest })
	if i < 0 {
		return nil, nil
	}
	purses := j.Purses
	proposal, err := j.cheapest(s, purses, "send", Job{PayRequest: &PayRequest{Text: ways[i].Text, Amount: j.Amount, Preview: true}})
	switch isAnyListed := len(j.Purses) > 0; {
	case proposal != nil:
		proposal.Request = ways[i].Text
	case err != nil:
	case len(ways) > 1:
		j.Purses, j.Obstacle = purses, nil
	case j.Obstacle != nil && (!isAnyListed || j.Obstacle.Code != fault.WrongMint):
		err = j.Obstacle
	default:
		err = fault.New(fault.InsufficientFunds, "No mint that the request takes holds enough. Transfer to one first.")
	}
	return proposal, err
}

func (j *PreviewPay) anonymously(s *step) (*Proposal, error) { return j.whole(s, false) }

// byName asks the mints that want the login even for a price.
func (j *PreviewPay) byName(s *step) (*Proposal, error) { return j.whole(s, true) }

func (j *PreviewPay) whole(s *step, named bool) (*Proposal, error) {
	if err := j.resolve(s, j.Mints...); err != nil {
		return nil, err
	}
	least, _ := Payee{Millisats: j.Payees[0].Millisats / 1000 * 1000}.in(s.Unit)
	purses := slices.DeleteFunc(slices.Clone(j.Purses), func(purse Standing) bool {
		isNamed := slices.ContainsFunc(j.Payees, func(p Payee) bool { return purse.names(p.Method) })
		return purse.Spendable+purse.Fee < max(least, 1) || isNamed != named
	})
	job := j.price(j.Payees, 0)
	// Only a price that can be paid may cut the wait for the others short.
	job.CreateMeltQuote.MustAfford = true
	return j.cheapest(s, purses, "melt", job)
}

func (j *PreviewPay) price(payees []Payee, part amount.Amount) Job {
	return Job{CreateMeltQuote: &CreateMeltQuote{Destination: Destination{Payees: payees}, Blocks: j.Blocks, Part: part, Priced: true}}
}

func (j *PreviewPay) inParts(s *step) (*Proposal, error) {
	i := slices.IndexFunc(j.Payees, func(p Payee) bool { return p.Method == mint.Bolt11 && !p.Open })
	if i < 0 {
		return nil, nil
	}
	payee := j.Payees[i]
	value, isPriced := payee.in(s.Unit)
	if !isPriced {
		return nil, nil
	}
	if j.Sharing == nil {
		j.Sharing = newSharing(value, slices.DeleteFunc(slices.Clone(j.Purses), func(purse Standing) bool { return !purse.PaysParts }), 2)
	}
	legs, err := j.share(s, func(leg Leg, isFirst bool) Job {
		part, _ := millisatsOf(leg.Amount, s.Unit)
		if whole, _ := millisatsOf(value, s.Unit); isFirst {
			// The parts must add up to the invoice to the millisat.
			part -= whole - payee.Millisats
		}
		return j.price([]Payee{payee}, part)
	})
	if legs == nil {
		return nil, err
	}
	return &Proposal{Amount: value, Parts: legs, ExpiresAt: j.Sharing.ExpiresAt}, nil
}

// afterTransfers gathers what is missing at the richest mint that has a way to pay.
func (j *PreviewPay) afterTransfers(s *step) (*Proposal, error) {
	var held amount.Amount
	for _, purse := range j.Purses {
		held += purse.Spendable
	}
	if value, _ := j.Payees[0].in(s.Unit); len(j.Purses) < 2 || held < value {
		return nil, nil
	}
	for j.Sharing == nil || j.Sharing.Target == nil {
		if j.Sharing = cmp.Or(j.Sharing, &sharing{}); j.Sharing.Round >= len(j.Purses) {
			return nil, nil
		}
		target := j.Purses[j.Sharing.Round]
		end := s.across("target", []errand{{target.Mint, j.price(j.Payees, 0)}}, 0)
		if stop := stopped(end); stop != nil {
			return nil, stop
		}
		if end[0].Failure != nil {
			count := len(j.Purses)
			if j.noteFailure(target.Mint, end[0].Failure); len(j.Purses) == count {
				j.Sharing.Round++
			}
			continue
		}
		leg, others := legOf(target, "melt", *end[0].Result), slices.Delete(slices.Clone(j.Purses), j.Sharing.Round, j.Sharing.Round+1)
		if end[0].Result.Preview != nil {
			return &Proposal{Amount: leg.Amount, Parts: []Leg{leg}, ExpiresAt: expiryOf(*end[0].Result)}, nil
		}
		// Each transfer brings proofs whose fee must be covered, as must that of a swap before the payment.
		margin := target.NewFee * amount.Amount(len(others)+1)
		leg.MaxFee = end[0].Result.Quote.FeeReserve + target.Fee + margin
		needed := leg.Amount + end[0].Result.Quote.FeeReserve + margin
		j.Sharing = newSharing(max(needed-min(needed, target.Spendable), 1), others, 1)
		j.Sharing.Target, j.Sharing.ExpiresAt, j.Sharing.TargetNames = &leg, expiryOf(*end[0].Result), target.names("mint")
	}
	legs, err := j.share(s, func(leg Leg, _ bool) Job {
		return Job{CreateMeltQuote: &CreateMeltQuote{Destination: Destination{Text: leg.Invoice}, Priced: true}}
	})
	if legs == nil {
		return nil, err
	}
	return &Proposal{Amount: j.Sharing.Target.Amount, Transfers: legs, Parts: []Leg{*j.Sharing.Target}, ExpiresAt: j.Sharing.ExpiresAt}, nil
}
