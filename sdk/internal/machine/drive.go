package machine

import (
	"errors"

	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/wallet"
)

// kind is what sets one kind of operation apart. The rest is the same for all.
type kind struct {
	// plan moves a Due entry on, most often by journalling a request. It changes nothing if it fails.
	plan func(*step, *books.Entry) error
	// ran completes the books for a request that has run. The entry is Due again, unless ran ends it.
	ran func(*step, *books.Entry, success) error
	// robbed is told that someone else has spent proofs of the entry's token, which have left Held.
	robbed func(*step, *books.Entry)
	// look asks the mint about an entry that waits for someone else.
	look func(*step, *books.Entry) error
}

// success is a request that has run.
type success struct {
	wallet.Verdict
	request *books.Request
	// redeemed is the value of the token's proofs that it spent.
	redeemed amount.Amount
}

func kindOf(e *books.Entry) kind {
	switch e.Kind {
	case books.Mint:
		return kind{plan: planMint, ran: minted, look: lookAtInvoice}
	case books.Send:
		return kind{plan: planSend, ran: swappedToSend, look: lookAtToken}
	case books.Receive:
		return kind{plan: planRedemption, ran: redeemed, robbed: receiveRobbed}
	case books.Reclaim:
		return kind{plan: planRedemption, ran: reclaimed, robbed: reclaimRobbed}
	case books.Melt:
		return kind{plan: planMelt, ran: melted}
	case books.Renew:
		return kind{plan: planRenewal, ran: renewed}
	case books.Restore:
		return kind{look: lookElsewhere}
	}
	panic(books.Damaged{})
}

// Intent is how far a visit takes an entry.
type Intent string

// The intents.
const (
	Advance Intent = "advance" // as far as it goes
	Revive  Intent = "revive"  // the same, even if its invoice was given up as expired
	Settle  Intent = "settle"  // to the end of the request that it has, and no further
	Cancel  Intent = "cancel"  // to its end, without starting anything
)

// begin journals a new entry, to which links then lead, and takes it as far as it goes. If it
// cannot be planned, nothing is stored.
func (s *step) begin(k books.Kind, links []string, fill func(*books.Entry)) (Result, error) {
	if s.task.Draft == "" {
		s.task.Draft = s.newID()
	}
	key := s.books.EntryKey(s.task.Draft)
	s.books.Foresee(key)
	s.hold(key)
	if stored := s.books.Entry(s.task.Draft); stored != nil {
		// The store took the last commit, but failed before it could say so.
		s.task.Tries.Moves++
		return resultOf(s.drive(stored.ID, Advance))
	}
	draft := s.newEntry(s.task.Draft, k, books.Due)
	fill(draft)
	if s.draftLinks = links; draft.Offline {
		s.commit(draft)
		return resultOf(draft, nil)
	}
	return resultOf(s.visit(draft, Advance))
}

// drive takes a stored entry on. One tab at a time does so.
func (s *step) drive(id string, intent Intent) (*books.Entry, error) {
	e := s.books.Entry(id)
	if e == nil {
		return nil, errNoOperation
	}
	if s.task.Entry != id || s.task.Revision != e.Revision {
		s.task.Entry, s.task.Revision, s.task.Notes, s.task.Topic = id, e.Revision, notes{}, ""
	}
	s.hold(s.books.EntryKey(id))
	return s.visit(e, intent)
}

// resultOf is what a call gives for its entry: a failed one becomes its error.
func resultOf(e *books.Entry, err error) (Result, error) {
	switch {
	case err != nil:
		return Result{}, err
	case e.Status == books.Failed && e.Error != nil:
		return Result{}, e.Error
	}
	return Result{Operation: &e.Summary}, nil
}

// visit stores in the entry what held it up, if anything.
func (s *step) visit(e *books.Entry, intent Intent) (*books.Entry, error) {
	err := s.advance(e, intent)
	if s.task.Entry == "" || hasCode(err, codeAborted, "closed") {
		return e, err
	}
	var held *books.Failure
	if err != nil {
		s.books.Revert()
		e, held = s.books.Entry(e.ID), failureOf(err)
	}
	if e.Status == books.Pending && (held != nil || e.Error != nil) {
		if e.Error = held; e.Offline && e.WatchUntil == 0 && isItsOwnFault(err) {
			e.WatchUntil = s.now + offlineMargin
		}
		s.commit(e)
	}
	return e, err
}

func (s *step) advance(e *books.Entry, intent Intent) (err error) {
	if intent == Cancel && canBeCancelled(e) {
		e.Ending = failureOf(errCancelled)
		s.commit(e)
	}
	for resting := false; err == nil && !resting; {
		switch {
		case e.Stage == books.Requesting:
			resting, err = s.pursue(e, intent)
		case e.Stage == books.Voiding:
			err = s.pursueVoid(e)
		case e.Stage == books.Due && e.Ending != nil:
			s.giveUp(e, e.Ending)
		case e.Stage == books.Due && intent != Settle:
			err = s.planNext(e)
		case awaitsDelivery(e) && intent == Advance && s.task.Tries.Deliveries == 0:
			err = s.deliver(e)
		case s.task.Tries.Moves == 0 && waitsForOthers(e, intent):
			err = kindOf(e).look(s, e)
			resting = s.task.Tries.Moves == 0
		default:
			resting = true
		}
	}
	return err
}

func canBeCancelled(e *books.Entry) bool {
	isUnderWay := e.Stage == books.Due || e.Stage == books.Requesting || e.Stage == books.Voiding
	isWithLightning := isPayment(e.Request) && e.Request.Delivery == books.Accepted
	return isUnderWay && !isWithLightning && e.Ending == nil && e.Kind != books.Mint
}

func waitsForOthers(e *books.Entry, intent Intent) bool {
	if e.Stage == "" {
		return intent == Revive && e.Kind == books.Mint && (isReusable(e) || e.Error != nil && e.Error.Code == codeQuoteExpired)
	}
	return e.Stage != books.Due && (intent == Advance || intent == Revive || intent == Cancel && isReusable(e))
}

// maxReplans bounds the requests of one visit that come to nothing. Each takes counters and BATs.
const maxReplans = 6

func (s *step) planNext(e *books.Entry) error {
	if e.Imported > 0 && (e.Kind == books.Melt || e.Kind == books.Send) {
		// Only the wallet that made the backup knows whether its user still wants this.
		s.giveUp(e, errPaymentFailed)
		return nil
	}
	if s.task.Tries.Replans >= maxReplans {
		return errKeptRefused
	}
	if err := s.catchUpIfDue(); err != nil {
		return err
	}
	err := kindOf(e).plan(s, e)
	// The stored list of keysets may be the cause.
	if hasCode(err, fault.Unsupported, fault.UnknownKeyset) && !s.task.Notes.Current {
		_, err := s.presentTerms()
		return err
	}
	if s.task.Entry != "" && !s.clings(e) && isUnplannable(err) {
		s.giveUp(e, err)
		return nil
	}
	return err
}

// isUnplannable: no request can be made from what the wallet holds, however often it is tried.
func isUnplannable(err error) bool {
	return hasCode(err, fault.InsufficientFunds, wallet.FeeExceedsAmount, fault.InvalidAmount, fault.LimitExceeded,
		fault.UnknownKeyset, fault.Unsupported, codeQuoteExpired, fault.TokenLocked)
}

// clings: giving it up would lose what has been paid for.
func (s *step) clings(e *books.Entry) bool {
	return e.Kind == books.Mint && e.Batch == nil || e.Offline && (e.WatchUntil == 0 || s.now < e.WatchUntil)
}

// isItsOwnFault: the mint was reached, and will not have the request as it is.
func isItsOwnFault(err error) bool {
	_, isRefusal := errors.AsType[refused](err)
	return isRefusal && !isTransient(err) || isUnplannable(err)
}

// giveUp ends a Due entry with err. One that has brought part of a token in has not failed, and
// keeps the rest, for which the same call can reopen it.
func (s *step) giveUp(e *books.Entry, err error) {
	rest := e.Held
	if s.fail(e, err); e.Gained > 0 {
		e.Status, e.Amount, e.Held = books.Done, e.Gained, rest
		unsettle(e)
	}
	s.move(e)
}

func isPartlyIn(e *books.Entry) bool { return e.Status == books.Done && len(e.Held) > 0 }

func (s *step) reopen(e *books.Entry) (Result, error) {
	if isPartlyIn(e) {
		e.Status, e.Stage = books.Pending, books.Due
		s.move(e)
	}
	return resultOf(s.drive(e.ID, Advance))
}
