package machine

import (
	"slices"

	"nutveil/sdk/ecash"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/lock"
	"nutveil/sdk/mint"
	"nutveil/sdk/wallet"
)

// pursue moves a Requesting entry on. It rests while Lightning has the payment. Proofs are deleted
// or released here only on the mint's word about their state.
func (s *step) pursue(e *books.Entry, intent Intent) (resting bool, err error) {
	r := e.Request
	verdict, err := s.resolve(e, r, intent)
	if err == nil && r.Imported {
		verdict.Keep, err = s.stillOwn(e, verdict.Keep)
	}
	if err != nil {
		return false, err
	}
	switch verdict.Outcome {
	case wallet.Done:
		return false, s.conclude(e, verdict)
	case wallet.Pending:
		return s.awaitMint(e, intent)
	case wallet.Untouched:
		return false, s.afterUntouched(e)
	case wallet.Taken:
		s.books.Add(verdict.Keep)
		s.bury(r, verdict.Outcome)
		if isReusable(e) {
			s.takenElsewhere(e)
		} else if s.fail(e, errInvoicePaid); e.Kind == books.Mint {
			e.Error, s.books.ChangePurse().Behind = failureOf(errQuoteIssued), true
		}
		s.move(e)
	default:
		// Of a mint that withholds signatures, a locked proof could not be spent as part of the balance.
		s.books.Add(slices.DeleteFunc(verdict.Keep, func(coin wallet.Coin) bool { return lock.IsLocked(coin.Secret) }))
		s.bury(r, verdict.Outcome)
		s.sortInputs(e)
	}
	return false, nil
}

func (s *step) conclude(e *books.Entry, verdict wallet.Verdict) error {
	r := e.Request
	redeemed, err := ecash.Total(e.Held[:r.Takes])
	if err != nil {
		return err
	}
	// The purse has a token's proofs too if another wallet with this seed sent it.
	s.books.Remove(coinsOf(e.Held[:r.Takes]))
	s.takeOutputs(e, r, verdict)
	e.Held, e.Reserved, e.Request, e.Void, e.Stage = e.Held[r.Takes:], verdict.Hand, nil, nil, books.Due
	if err := kindOf(e).ran(s, e, success{verdict, r, redeemed}); err != nil {
		return err
	}
	s.move(e)
	return nil
}

func (s *step) takeOutputs(e *books.Entry, r *books.Request, verdict wallet.Verdict) {
	s.books.Add(verdict.Keep)
	signed := min(len(verdict.Keep)+len(verdict.Hand), books.Counters(r.Plan))
	if signed > 0 {
		s.books.ChangeCounter(r.KeysetID).RaiseSigned(r.Counter + uint64(signed))
	}
	s.spare(r, signed)
	e.Fee += verdict.Fee
}

// bury deals with the outputs of a request that can never run. If some are signed all the same,
// another wallet with this seed is at these counters.
func (s *step) bury(r *books.Request, outcome wallet.Outcome) {
	s.task.Tries.Replans++
	if outcome == wallet.Collision {
		s.task.Tries.CatchUp = &CatchUp{KeysetID: r.KeysetID, Counter: r.Counter}
	}
	if s.foundSigned(r) {
		s.books.ChangePurse().Behind = true
	} else {
		s.spare(r, 0)
	}
}

// sortInputs ends a request that can never run, and puts each input where its state says.
func (s *step) sortInputs(e *books.Entry) {
	states, own, held := s.task.Notes.States, e.Reserved, len(e.Held)
	e.Reserved, e.Request, e.Void, e.Stage = nil, nil, nil, books.Due
	s.books.Add(s.keepUnspent(own))
	e.Held = slices.DeleteFunc(e.Held, func(p ecash.Proof) bool { return states[wallet.Ref(p.Secret)] == mint.Spent })
	if len(e.Held) < held {
		kindOf(e).robbed(s, e)
	}
	s.move(e)
}

// awaitMint handles a request whose quote or inputs are pending.
func (s *step) awaitMint(e *books.Entry, intent Intent) (resting bool, err error) {
	r := e.Request
	if s.isPaying(e) && r.Delivery != books.Accepted {
		// That is the answer to the last copy.
		if r.Delivery == books.Sent {
			r.Unanswered--
		}
		r.Delivery, r.Refusal = books.Accepted, nil
		s.move(e)
	}
	if isPayment(r) && r.Delivery == books.Accepted {
		if quote, err := mint.ParseQuote(s.task.Notes.Quote, *e.Quote); err == nil && quote.Outpoint != "" && quote.Outpoint != e.Outpoint {
			e.Outpoint = quote.Outpoint
			s.commit(e)
		}
		if intent == Cancel {
			return false, errInUse
		}
		return true, nil
	}
	// The mint may still be at work on a copy.
	s.pause()
	if r.Delivery != books.Refused || r.Unanswered > 0 || isPayment(r) && wasUnderWay(r) || len(e.Reserved) == 0 || len(e.Held) > 0 {
		return false, errInUse
	}
	// It is another wallet's request that has the inputs, perhaps for hours. This one goes on without them.
	s.task.Tries.Replans++
	s.sortInputs(e)
	return false, nil
}

// pause waits and has the questions put again, as long as the visit has pauses left.
func (s *step) pause() {
	if t := &s.task.Tries; t.Pauses < len(pauses) {
		t.Pauses++
		s.task.Notes = notes{}
		s.wait(pauses[t.Pauses-1])
	}
}

// afterUntouched decides on a request that has not run so far.
func (s *step) afterUntouched(e *books.Entry) error {
	r := e.Request
	// A token's proofs cannot be swapped away without receiving them.
	if e.Ending != nil && (r.Unanswered == 0 || len(e.Held) == 0) {
		return s.abandon(e, e.Ending)
	}
	if r.Delivery == books.Refused && !(refused{r.Refusal}).atTheDoor() {
		return s.afterRefusal(e, r)
	}
	return s.sendAgain(e, r)
}

// sendAgain never starts a payment that the mint has tried, or whose quote is gone, behind the user's back.
func (s *step) sendAgain(e *books.Entry, r *books.Request) error {
	if isPayment(r) {
		if r.Delivery == books.Accepted || s.task.Notes.Forgotten != nil {
			return s.abandon(e, errPaymentFailed)
		}
		if err := s.checkPayable(e); err != nil {
			return s.abandon(e, err)
		}
	}
	if r.Delivery == books.Accepted {
		if s.task.Tries.Resends++; s.task.Tries.Resends > maxResends {
			return errKeptRefused
		}
	}
	return s.transmit(e, r)
}

// abandon stops sending the entry's request, which has not run. The entry then fails with ending,
// or is planned anew if that is nil; but not before the request is sure never to run.
func (s *step) abandon(e *books.Entry, ending error) error {
	r := e.Request
	s.resolveToEnd(e, ending)
	if r.Unanswered > 0 {
		return s.startVoid(e)
	}
	s.drop(e)
	return nil
}

// resolveToEnd stores an ending first, so that no crash has the request sent again.
func (s *step) resolveToEnd(e *books.Entry, ending error) {
	if ending != nil && e.Ending == nil {
		e.Ending = failureOf(ending)
		s.commit(e)
	}
}

// drop ends a request that cannot run, and whose inputs are unspent.
func (s *step) drop(e *books.Entry) {
	s.spare(e.Request, 0)
	s.release(e)
	e.Request, e.Void, e.Stage = nil, nil, books.Due
	s.task.Tries.Replans++
	s.move(e)
}
