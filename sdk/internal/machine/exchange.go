package machine

import (
	"slices"
	"strings"

	"nutveil/sdk/internal/books"
	"nutveil/sdk/mint"
	"nutveil/sdk/wallet"
)

const (
	copyTopic = "copy"
	// maxCopies bounds what one visit sends, whatever the mint answers.
	maxCopies = 100
	// paymentPatience: Lightning may hold a request for minutes.
	paymentPatience = 10
)

// transmit sends a copy of a journalled request. The journal counts it before it leaves.
func (s *step) transmit(e *books.Entry, r *books.Request) error {
	if s.task.Tries.Copies++; s.task.Tries.Copies > maxCopies {
		return errKeptRefused
	}
	call := Call{Path: r.Path, Body: r.Body, MovesMoney: true}
	if isPayment(r) {
		call.Patience, call.NotAfter = paymentPatience, s.deadlineOf(e)
	}
	s.books.RequireOutputs(r.KeysetID)
	// A copy that is withheld must not hide that an earlier one has left.
	s.task.Before = r.Delivery
	r.Delivery = books.Sent
	r.Unanswered++
	s.move(e)
	s.send(copyTopic, call, 0)
	return nil
}

// resolve finds out what became of a request: from its reply, and whenever that is not a verified
// success, from the state of its quote, inputs and outputs. After an error the outcome is still unknown.
func (s *step) resolve(e *books.Entry, r *books.Request, intent Intent) (wallet.Verdict, error) {
	if event := s.answer(copyTopic); event != nil {
		if err := s.takeAnswer(e, r, event); err != nil {
			return wallet.Verdict{}, err
		}
	}
	if s.task.Notes.Reply != nil {
		if verdict, err := s.settle(e, r); err != nil || verdict.Outcome != wallet.Unclear {
			return verdict, err
		}
	}
	switch {
	case r.Delivery == books.Unsent:
		return wallet.Verdict{Outcome: wallet.Untouched}, nil
	case s.canReplay(e, r):
		return wallet.Verdict{}, s.transmit(e, r)
	}
	return s.review(e, r, intent)
}

// canReplay: a mint with NUT-19 repeats its reply. For a payment that could be an outdated "pending".
func (s *step) canReplay(e *books.Entry, r *books.Request) bool {
	// A copy of a backup's send might be the first to run.
	if isPayment(r) || r.Imported && e.Kind == books.Send || !slices.Contains(s.Info.Cached, r.Path) {
		return false
	}
	if !s.Info.Features.Restore {
		// Nothing else would bring its outputs, even if the entry is being given up.
		return r.Delivery == books.Sent || r.Delivery == books.Accepted && s.task.Tries.Copies == 0
	}
	return r.Delivery == books.Sent && !s.LockedOut && (r == e.Void || e.Ending == nil)
}

func (s *step) takeAnswer(e *books.Entry, r *books.Request, event *Event) error {
	switch event.Kind {
	case Replied:
		noteSuccess(e, r, event.Reply)
		s.move(e)
		s.task.Notes.Reply = &event.Reply
		return nil
	case Withheld:
		r.Delivery = s.task.Before
		r.Unanswered--
		if isPayment(r) && hasCode(event.Failure, codeQuoteExpired) {
			e.Ending = failureOf(errPaymentLapsed)
			s.move(e)
			return nil
		}
		if e.Kind == books.Renew && r.Delivery == books.Unsent {
			// Nobody is waiting for a renewal, so it does not hold the balance until the next login.
			s.drop(e)
		} else {
			s.move(e)
		}
		return event.Failure
	case Rejected:
		refusal := refused{event.Refusal}
		if isTransient(refusal) {
			return s.afterLoss(refusal)
		}
		r.Delivery, r.Refusal = books.Refused, event.Refusal
		r.Unanswered--
		s.move(e)
		if refusal.atTheDoor() {
			return refusal
		}
		s.learnBounds(refusal, len(inputsOf(e, r)), len(r.Outputs))
		return nil
	}
	return s.afterLoss(event.Failure)
}

// noteSuccess leaves a request as Sent after a success that cannot be read, which may be a proxy's.
func noteSuccess(e *books.Entry, r *books.Request, reply string) {
	if !isPayment(r) {
		// Signatures that verify end the request, so its copy stays counted for those that do not.
		if strings.Contains(reply, `"signatures"`) {
			r.Delivery, r.Refusal = books.Accepted, nil
		}
	} else if quote, err := mint.ParseQuote(reply, *e.Quote); err == nil {
		r.Delivery, r.Refusal, e.Quote.State = books.Accepted, nil, quote.State
		r.Unanswered--
	}
}

// afterLoss waits before the next try, or returns err.
func (s *step) afterLoss(err error) error {
	t := &s.task.Tries
	if isTransient(err) && t.Pauses < len(pauses) {
		pause := pauses[t.Pauses]
		// A timeout has taken long enough for one more round to be the last.
		if t.Pauses++; hasCode(err, codeTimeout) {
			t.Pauses = len(pauses)
		}
		s.wait(pause)
	}
	return err
}

func quoteOf(e *books.Entry) mint.Quote {
	if e.Quote == nil {
		return mint.Quote{}
	}
	return *e.Quote
}

func (s *step) attempt(e *books.Entry, r *books.Request) wallet.Attempt {
	s.books.RequireOutputs(r.KeysetID)
	outputs := make([]wallet.Coin, len(r.Outputs))
	for i, o := range r.Outputs {
		outputs[i].Ref = wallet.Ref(o.Secret)
	}
	// A step that finds a record missing runs again, so these are asked for before the costly part.
	s.books.Expect(slices.Concat(outputs, coinsOf(e.Held)))
	return wallet.Attempt{Plan: r.Plan, Inputs: inputsOf(e, r), Quote: quoteOf(e), Keys: s.books.Keys(r.KeysetID), RequireDLEQ: s.Info.Features.DLEQ}
}

// settle reads the request's own reply.
func (s *step) settle(e *books.Entry, r *books.Request) (wallet.Verdict, error) {
	attempt, reply := s.attempt(e, r), *s.task.Notes.Reply
	verdict, err := attempt.Settle(reply)
	// A few units are not worth naming the user for.
	if err != nil || !verdict.MaybeMoreChange || s.isIdentified("restore") {
		return verdict, err
	}
	// The payment is made either way, so a failure of this further question does not hold it up.
	if found, err := s.signatures(r.Outputs); err == nil {
		quote, _ := mint.ParseQuote(reply, attempt.Quote)
		if recounted, err := attempt.Judge(wallet.Findings{Quote: quote, Restored: found, Accepted: true}); err == nil {
			return recounted, nil
		}
	}
	return verdict, nil
}
