package machine

import (
	"encoding/hex"
	"slices"
	"strconv"

	"nutveil/sdk/amount"
	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/mint"
	"nutveil/sdk/wallet"
)

func mintLink(quoteID string) string { return "mint " + quoteID }

// CreateMintQuote gives the Quote with an invoice, and the Operation that waits for its payment.
type CreateMintQuote struct {
	Amount      amount.Amount `json:"amount"`
	Description string        `json:"description,omitempty"`
	// Method is bolt11 by default. An offer's amount may be 0, and an address has none.
	Method string     `json:"method,omitempty"`
	Tie    *books.Tie `json:"tie,omitempty"`
	// Key is set once the amount has passed its checks.
	Key *QuoteKey `json:"key,omitempty"`
}

// QuoteKey is the key that a quote is locked to. Public is empty if the mint lacks NUT-20.
type QuoteKey struct {
	Counter uint64 `json:"counter"`
	Public  string `json:"public"`
}

func (j *CreateMintQuote) run(s *step) (_ Result, err error) {
	want, err := s.quoteBy(j.Method)
	if err != nil {
		return Result{}, err
	}
	if j.Key == nil {
		if want.Totals != nil {
			err = s.checkOffer(books.Mint, want.Method, j.Amount)
		} else {
			err = s.checkMintable(j.Amount)
		}
		if err != nil {
			return Result{}, err
		}
		if j.Key, err = s.nextQuoteKey(want.Totals != nil); err != nil {
			return Result{}, err
		}
	}
	want.Amount, want.PublicKey = j.Amount, j.Key.Public
	body, err := mint.MintQuoteBody(want, j.Description)
	if want.Method == mint.Onchain {
		body, err = mint.MintQuoteBody(mint.Quote{Unit: s.Unit, PublicKey: want.PublicKey}, "")
	}
	if err != nil {
		return Result{}, err
	}
	quote, err := s.newQuote("/v1/mint/quote/"+want.MethodName(), body, want)
	if err == nil && want.Totals != nil {
		err = checkRequestOf(quote)
	}
	if err == nil && j.Tie != nil {
		quote.Request, err = invoiceToTransfer(quote)
	}
	if err != nil {
		return Result{}, err
	}
	if earlier := s.books.Linked(mintLink(quote.ID)); earlier != nil {
		// The store took this step's commit once already, but failed before it could say so.
		if quote.PublicKey != "" && earlier.Quote.PublicKey == quote.PublicKey {
			return Result{Quote: s.show(quote), Operation: &earlier.Summary}, nil
		}
		return Result{}, fault.New(fault.InvalidReply, "The mint's quote has the id of an earlier one, so it must not be paid.")
	}
	if invoice, err := mint.FindInvoice(quote.Request); err == nil && !s.knowsTime() {
		s.noteMintTime(invoice.CreatedAt())
	}
	e := s.recordQuote(quote, j.Key.Counter, j.Description, j.Tie)
	return Result{Quote: s.show(quote), Operation: &e.Summary}, nil
}

// quoteBy returns the start of a mint quote of this method.
func (s *step) quoteBy(method string) (mint.Quote, error) {
	switch method {
	case "", mint.Bolt11:
		return mint.Quote{Unit: s.Unit}, nil
	case mint.Bolt12, mint.Onchain:
		return mint.Quote{Unit: s.Unit, Method: method, Totals: &mint.Totals{}}, nil
	}
	return mint.Quote{}, fault.New(fault.InvalidArgument, "method must be 'bolt11', 'bolt12' or 'onchain'.")
}

// safeOutputs is a number of outputs that every mint is taken to sign at once.
const safeOutputs = 20

// checkMintable keeps an invoice from being paid for ecash that the mint could not then issue.
func (s *step) checkMintable(value amount.Amount) error {
	if err := s.checkOffer(books.Mint, mint.Bolt11, value); err != nil {
		return err
	}
	if _, err := s.terms(); err != nil {
		return err
	}
	parts, err := s.fewest(value)
	if err == nil && len(parts) <= safeOutputs {
		return nil
	}
	if _, err := s.presentTerms(); err != nil {
		return err
	}
	if parts, err = s.fewest(value); err != nil {
		return err
	}
	// Not every mint tells its bound, but a question of this size runs into it. Any points will do.
	if s.task.Notes.Salt == "" {
		s.task.Notes.Salt = s.randomText()
	}
	terms, probes := s.books.Terms(), make([]ecash.Output, len(parts))
	for i := range probes {
		probes[i] = ecash.Output{ID: terms.Active, Blinded: ecash.Proof{Secret: s.task.Notes.Salt + strconv.Itoa(i)}.Y()}
	}
	if _, err := s.signatures(probes); err != nil {
		return err
	}
	_, err = s.fewest(value)
	return err
}

func (s *step) fewest(value amount.Amount) ([]amount.Amount, error) {
	p, err := s.planner()
	if err != nil {
		return nil, err
	}
	parts, err := p.Fewest(value)
	if hasCode(err, fault.LimitExceeded) {
		largest := slices.Max(p.Terms.Keys.Amounts())
		err = fault.New(fault.AmountOutOfRange, "The mint signs at most "+strconv.Itoa(p.MaxOutputs)+" proofs at once, of at most "+
			largest.String()+" "+s.Unit+" each, so it could not issue this much. Top up in smaller amounts.")
	}
	return parts, err
}

func (s *step) nextQuoteKey(required bool) (*QuoteKey, error) {
	if !s.Info.Features.LockedQuotes && !required {
		return &QuoteKey{}, nil
	}
	c := s.books.ChangeCounter(books.QuoteKeys)
	pairs, err := s.deriver.keyring.QuoteKeys(c.Next, 1)
	if err != nil {
		return nil, err
	}
	c.Next++
	s.books.Keep()
	return &QuoteKey{c.Next - 1, hex.EncodeToString(pairs[0].Public[:])}, nil
}

func (s *step) recordQuote(quote mint.Quote, keyCounter uint64, memo string, tie *books.Tie) *books.Entry {
	e := s.newEntry(s.newID(), books.Mint, books.Due)
	if quote.State != mint.Paid {
		quote.State, e.Stage = mint.Unpaid, books.Unpaid
	}
	e.Quote, e.Amount, e.KeyCounter, e.Memo = &quote, quote.Amount, keyCounter, memo
	if e.Tie = tie; isReusable(e) {
		// Its receipts have the amounts.
		e.Amount = 0
	}
	s.draftLinks = []string{mintLink(quote.ID)}
	s.commit(e)
	return e
}

// RecoverQuote makes an entry for a quote that this seed created elsewhere, by finding the key that
// it is locked to among the next Gap. Mint then takes it on.
type RecoverQuote struct {
	QuoteID string `json:"quoteId"`
	Method  string `json:"method,omitempty"`
	Gap     uint64 `json:"gap"`
	// Tried is how many keys have been tried.
	Tried uint64 `json:"tried,omitempty"`
}

func (j *RecoverQuote) run(s *step) (Result, error) {
	if s.books.Linked(mintLink(j.QuoteID)) != nil {
		return Result{}, nil
	}
	want, err := s.quoteBy(j.Method)
	if err != nil {
		return Result{}, err
	}
	want.ID = j.QuoteID
	quote, forgotten, err := s.quote(books.Mint, want)
	switch {
	case err != nil:
		return Result{}, err
	case forgotten != nil:
		return Result{}, forgotten
	case quote.State == mint.Issued:
		return Result{}, errQuoteIssued
	}
	quote.Expiry = min(max(quote.Expiry, 0), latestTime)
	counter, err := j.findKey(s, quote.PublicKey)
	if err == nil {
		s.recordQuote(quote, counter, "", nil)
	}
	return Result{}, err
}

func (j *RecoverQuote) findKey(s *step, public string) (uint64, error) {
	if public == "" {
		return 0, nil
	}
	end := s.books.Counter(books.QuoteKeys).Next + j.Gap
	if j.Tried >= end {
		return 0, fault.New("quote-key-not-found", "None of this mnemonic's first "+strconv.FormatUint(end, 10)+" quote keys opens the quote. Check the mnemonic and passphrase, or set a larger gap.")
	}
	count := min(wallet.MaxProofs, end-j.Tried)
	counter, found, err := wallet.FindQuoteKey(s.deriver.keyring, public, j.Tried, int(count))
	if err == nil && !found {
		// Between batches the host can serve other calls, or stop.
		j.Tried += count
		s.wait(0)
	}
	c := s.books.ChangeCounter(books.QuoteKeys)
	c.Next = max(c.Next, counter+1)
	return counter, err
}
