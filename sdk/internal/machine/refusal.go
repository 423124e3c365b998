package machine

import (
	"slices"

	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/keys"
	"nutveil/sdk/quirks"
	"nutveil/sdk/wallet"
)

const (
	// maxResends bounds the copies that one visit sends in the hope of a better BAT.
	maxResends = 3
	// maxStrikes is how many refusals, each with another BAT, show that a request with an
	// unanswered copy is itself at fault. It takes several visits to collect them.
	maxStrikes = 9
	// blankRun is more than the counters that a payment under way elsewhere usually holds for its change.
	blankRun    = 16
	maxRebuilds = 4
	// unprocessable is the status with which Nutshell refuses a request that it cannot read.
	unprocessable = 422
)

// afterRefusal handles a request or void that the mint has refused, and confirms not to have run.
// The refusal's code only suggests what to try next.
func (s *step) afterRefusal(e *books.Entry, r *books.Request) error {
	refusal, t := refused{r.Refusal}, &s.task.Tries
	if refusal.Code == codeTokenSpent && t.Resends < maxResends {
		t.Resends++
		return s.sendAgain(e, r)
	}
	if refusal.ofUsedBAT() {
		return refusal
	}
	// A refusal without a code may be a gateway's, which says nothing of a copy that is past it.
	if r.Unanswered > 0 && !isPayment(r) && refusal.MintCode == nil && refusal.Status != unprocessable {
		if t.Copies == 0 {
			return s.transmit(e, r)
		}
		return refusal
	}
	outdated, err := s.isOutdated(e, r)
	switch {
	case err != nil:
		return err
	case outdated:
		return s.afterDead(e, r, nil)
	case s.clings(e) && t.Copies == 0:
		return s.transmit(e, r)
	case r.Format != "" && refusal.MaybeSignature && (t.Resigns == 0 || t.Guessed && refusal.Code == codeQuoteSignature):
		t.Resigns, t.Guessed = t.Resigns+1, refusal.Code != codeQuoteSignature
		return s.signOtherFormat(e, r)
	case r.Unanswered > 0 && !isPayment(r) && refusal.mayPassLater() && r.Strikes < maxStrikes:
		// The unanswered copy had another BAT, and these outputs must be known if it lands.
		if t.Resends++; t.Resends > maxResends {
			return refusal
		}
		r.Strikes++
		return s.transmit(e, r)
	case r.Takes > 0 && groupOf(e.Held[0]) != "" && t.Resigns < 2 && !blamesOutputs(r):
		// The mint may want the other message for SIG_ALL. If it does not, the first gets another try.
		t.Resigns, t.OtherMessage = t.Resigns+1, !r.OtherMessage
		return s.afterDead(e, r, nil)
	case t.Rebuilds < rebuildsFor(r):
		t.Rebuilds++
		s.stepOverBlanks(r)
		return s.afterDead(e, r, nil)
	case r.Takes > 0 && refusal.Code == codeQuoteSignature:
		// Mints have one code for both signatures.
		if s.clings(e) {
			return refusal.as(errWitnessRefused)
		}
		return s.afterDead(e, r, refusal.as(errWitnessRefused))
	case s.clings(e):
		return refusal
	case refusal.masked() && isPayment(r):
		// Fresh BATs were refused too, so it was the request.
		return s.afterDead(e, r, refusal.as(errPaymentFailed))
	case refusal.masked():
		return s.afterDead(e, r, refusal.as(fault.New(quirks.Refused, refusal.Message)))
	}
	return s.afterDead(e, r, refusal)
}

// afterDead takes a refusal for the last word on a request. The entry fails with ending, or is
// planned anew if that is nil.
func (s *step) afterDead(e *books.Entry, r *books.Request, ending error) error {
	switch {
	case r == e.Void:
		return s.afterRefusedVoid(e, ending)
	case e.Batch != nil:
		// Each of its quotes goes on alone.
		ending = nil
	case isPayment(r) || r.HasLocked():
		// A swap's refusal holds for its other copies too, but a payment may fail now and pass later.
		// Should a swap do so after all, a restore finds its outputs, unless they are locked.
		return s.abandon(e, ending)
	}
	s.resolveToEnd(e, ending)
	s.drop(e)
	return nil
}

// isOutdated reports whether the mint's bounds, keysets or fees are no longer those of the request.
func (s *step) isOutdated(e *books.Entry, r *books.Request) (bool, error) {
	inputs := inputsOf(e, r)
	if maxInputs, maxOutputs := s.bounds(); r.Refusal.Excess != nil && (len(inputs) > maxInputs || len(r.Outputs) > maxOutputs) {
		return true, nil
	}
	terms, err := s.presentTerms()
	if err != nil {
		return false, err
	}
	hasExpired := r == e.Request && e.Kind != books.Renew && s.holdsExpired(e, terms)
	return hasExpired || r.Outdated(*terms, inputs), nil
}

func (s *step) holdsExpired(e *books.Entry, terms *wallet.Terms) bool {
	return slices.ContainsFunc(e.Reserved, func(coin wallet.Coin) bool { return !s.isUsable(terms, coin.ID) })
}

// blamesOutputs: the refusal's code is one that the mint gives for outputs alone.
func blamesOutputs(r *books.Request) bool {
	return r.Delivery == books.Refused && r.Refusal.MaybeOutputs && !r.Refusal.MaybeSignature && !(isPayment(r) && r.Refusal.Code == codeInvoicePaid)
}

func rebuildsFor(r *books.Request) int {
	switch {
	case blamesOutputs(r):
		return maxRebuilds
	case r.Refusal.MaybeOutputs || r.Refusal.Remedy == quirks.DoubtBAT:
		return 1
	}
	return 0
}

// stepOverBlanks skips counters that a payment under way elsewhere may hold, which no restore shows.
func (s *step) stepOverBlanks(r *books.Request) {
	if c := s.books.Counter(r.KeysetID); len(r.Outputs) > 0 && r.Refusal.MaybeOutputs && c.Next < c.Signed+paymentReach {
		c = s.books.ChangeCounter(r.KeysetID)
		skipped := books.Span{From: c.Next, To: c.Next + blankRun}
		c.Next = skipped.To
		c.Release(skipped)
		s.books.Keep()
	}
}

func (s *step) signOtherFormat(e *books.Entry, r *books.Request) (err error) {
	format := keys.QuoteV1
	if r.Format == format {
		format = keys.QuoteLegacy
	}
	if r.Plan, err = s.signMint(r.Plan, append([]*books.Entry{e}, s.books.Entries(e.Batch)...), format); err != nil {
		return err
	}
	return s.transmit(e, r)
}
