package machine

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"nutveil/sdk/amount"
	"nutveil/sdk/codec"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/keys"
	"nutveil/sdk/mint"
	"nutveil/sdk/wallet"
)

// maxBatch is what cdk takes.
const maxBatch = 100

// MintBatch mints those of some quotes that are paid in one request (NUT-29), and gives the Operations
// of all. The first paid one has the request, and the others are Batched with it. If the mint refuses
// it, each goes on alone.
type MintBatch struct {
	QuoteIDs []string `json:"quoteIds"`
	// Paid lists the entries that the mint has called paid, of which the first Visited have been taken on.
	Paid    []string `json:"paid,omitzero"`
	Visited int      `json:"visited,omitempty"`
}

func (j *MintBatch) run(s *step) (Result, error) {
	entries, err := j.entries(s)
	if err != nil {
		return Result{}, err
	}
	if j.Paid == nil {
		if j.Paid, err = s.checkBatch(entries); err != nil {
			return Result{}, err
		}
	}
	for ; j.Visited < len(j.Paid); j.Visited, s.task.Tries = j.Visited+1, (tries{}) {
		id := j.Paid[j.Visited]
		if stage := s.books.Entry(id).Stage; s.task.Entry != id && (stage == "" || stage == books.Unpaid) {
			continue
		}
		if _, err := s.drive(id, Advance); err != nil {
			return Result{}, err
		}
	}
	result := Result{Operations: []books.Summary{}}
	for _, e := range entries {
		result.Operations = append(result.Operations, s.books.Entry(e.ID).Summary)
	}
	return result, nil
}

func (j *MintBatch) entries(s *step) ([]*books.Entry, error) {
	if len(j.QuoteIDs) == 0 || len(j.QuoteIDs) > maxBatch {
		return nil, fault.New(fault.LimitExceeded, "A batch holds from 1 to "+strconv.Itoa(maxBatch)+" quotes.")
	}
	var links []string
	for _, id := range j.QuoteIDs {
		if !slices.Contains(links, mintLink(id)) {
			links = append(links, mintLink(id))
		}
	}
	entries := s.books.AllLinked(links)
	if len(entries) < len(links) {
		return nil, errNoMintQuote
	}
	method := entries[0].Quote.MethodName()
	offered := mint.Find(s.Info.Abilities, "batch", method, "")
	switch {
	case slices.ContainsFunc(entries, func(e *books.Entry) bool { return e.Quote.MethodName() != method }):
		return nil, fault.New(fault.InvalidArgument, "The quotes of a batch must have one payment method.")
	case offered == nil:
		return nil, fault.New(fault.Unsupported, "The mint does not mint in batches (NUT-29). Call mint for each quote.")
	case offered.Max > 0 && amount.Amount(len(entries)) > offered.Max:
		return nil, fault.New(fault.LimitExceeded, "The mint takes at most "+offered.Max.String()+" quotes in a batch.")
	}
	return entries, nil
}

func canJoinBatch(e *books.Entry) bool {
	return e.Stage == books.Unpaid || e.Stage == books.Lapsed || e.Stage == books.Due
}

// checkBatch asks about all in one question, and makes the paid ones Due.
func (s *step) checkBatch(entries []*books.Entry) ([]string, error) {
	var ids []string
	for _, e := range entries {
		ids = append(ids, e.Quote.ID)
	}
	reply, err := s.ask("batch", func() Call {
		return Call{Path: "/v1/mint/quote/" + entries[0].Quote.MethodName() + "/check", Body: wire.Body(map[string][]string{"quotes": ids})}
	})
	if err != nil {
		return nil, err
	}
	var parsed struct{ Quotes []codec.Raw }
	// Anything but a list, such as a proxy's page, is named for what it is.
	if strings.HasPrefix(strings.TrimSpace(reply), "[") {
		reply = `{"quotes":` + reply + `}`
	}
	if err := wire.Reply("list of quotes", reply, &parsed); err != nil || len(parsed.Quotes) != len(entries) {
		return nil, cmp.Or(err, wire.BadReply("list of quotes", "does not have one for each that was asked about"))
	}
	paid := []string{}
	for i, e := range entries {
		quote, err := mint.ParseQuote(string(parsed.Quotes[i]), *e.Quote)
		if err != nil {
			return nil, err
		}
		if !canJoinBatch(e) {
			continue
		}
		if isReusable(e) {
			s.noteTotals(e, *quote.Totals)
		}
		if quote.State == mint.Paid || isReusable(e) && e.Quote.Totals.Mintable() > 0 {
			e.Status, e.Stage, e.Error, e.WatchUntil = books.Pending, books.Due, nil, 0
			s.save(e)
			paid = append(paid, e.ID)
		}
	}
	s.books.Keep()
	return paid, nil
}

// companions are the other entries for which a batch's first request should mint.
func (s *step) companions(e *books.Entry) []*books.Entry {
	j := s.task.Job.MintBatch
	if j == nil || j.Visited > 0 || s.task.Tries.Copies > 0 {
		return nil
	}
	return slices.DeleteFunc(s.books.Entries(j.Paid), func(other *books.Entry) bool { return other.ID == e.ID || other.Stage != books.Due })
}

// signMint writes the request that mints for these entries.
func (s *step) signMint(plan wallet.Plan, entries []*books.Entry, format keys.QuoteFormat) (wallet.Plan, error) {
	if len(entries) == 1 {
		return plan.Sign(*entries[0].Quote, s.deriver.keyring, entries[0].KeyCounter, format)
	}
	shares := make([]wallet.Share, len(entries))
	for i, e := range entries {
		shares[i] = wallet.Share{Quote: *e.Quote, Amount: e.Issuing, KeyCounter: e.KeyCounter}
	}
	return plan.SignBatch(shares, s.deriver.keyring, format)
}

// endBatch lets the others go when the first one's request has run, or never can.
func (s *step) endBatch(e *books.Entry, hasRun bool) {
	for _, other := range s.books.Entries(e.Batch) {
		if other.Batch, other.Stage = nil, books.Due; hasRun {
			s.issued(other)
		}
		s.save(other)
	}
	e.Batch = nil
}

// lookAtBatch takes on the entry that has the request.
func (s *step) lookAtBatch(e *books.Entry) error {
	_, err := s.run("batch", Job{Visit: &Visit{ID: e.Batch[0], Intent: Advance}})
	return err
}
