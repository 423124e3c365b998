package machine

import (
	"cmp"
	"slices"

	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/wallet"
)

// A request that has left may land at any later time. A void is a swap of one of its inputs back
// to the wallet. At most one of the two can run, and the mint's state tells which did.

func (s *step) startVoid(e *books.Entry) error {
	if s.task.Tries.Replans >= maxReplans {
		return errKeptRefused
	}
	if err := s.catchUpIfDue(); err != nil {
		return err
	}
	if !s.isUsable(s.books.Terms(), s.books.Terms().Active) {
		if _, err := s.presentTerms(); err != nil {
			return err
		}
	}
	p, err := s.planner()
	if err != nil {
		return err
	}
	// The smallest proof that is worth its fee ties up least. Failing that, all of them are.
	slices.SortStableFunc(e.Reserved, func(a, b wallet.Coin) int { return cmp.Compare(a.Amount, b.Amount) })
	spends := len(e.Reserved)
	if i := slices.IndexFunc(e.Reserved, func(coin wallet.Coin) bool {
		return coin.Amount > feeOf(p.Terms, []wallet.Pile{{ID: coin.ID, Count: 1}})
	}); i >= 0 {
		e.Reserved[0], e.Reserved[i], spends = e.Reserved[i], e.Reserved[0], 1
	}
	void, err := s.takeCounters(p, swapReach, func(p wallet.Bounded) (wallet.Plan, error) {
		return p.Swap(proofsOf(e.Reserved[:spends]), nil)
	})
	if err != nil {
		return err
	}
	void.Spends = spends
	e.Void, e.Stage = void, books.Voiding
	s.move(e)
	return nil
}

// pursueVoid moves a Voiding entry on.
func (s *step) pursueVoid(e *books.Entry) error {
	void := e.Void
	verdict, err := s.resolve(e, void, Advance)
	if err != nil {
		return err
	}
	switch verdict.Outcome {
	case wallet.Done:
		return s.afterVoid(e, verdict)
	case wallet.Untouched:
		if void.Delivery == books.Refused && !(refused{void.Refusal}).atTheDoor() {
			return s.afterRefusal(e, void)
		}
		return s.sendAgain(e, void)
	case wallet.Pending:
		if void.Unanswered > 0 {
			s.pause()
			return errInUse
		}
	}
	// Something else has its input or its outputs, so the request itself is judged again.
	s.bury(void, verdict.Outcome)
	s.dropVoid(e)
	return nil
}

func (s *step) afterVoid(e *books.Entry, verdict wallet.Verdict) error {
	if s.task.Notes.Reply == nil {
		// The input is spent and the outputs are signed, but another wallet with this seed may have done the latter.
		rival, err := s.judge(e, e.Request, Advance)
		if err == nil && rival.Outcome == wallet.Done {
			s.bury(e.Void, wallet.Spent)
			return s.conclude(e, rival)
		}
		// A request that has lost shows only some signatures, if any.
		if err != nil && (isPayment(e.Request) || !hasCode(err, fault.InvalidReply)) {
			return err
		}
		if rival.Outcome == wallet.Pending {
			return errInUse
		}
	}
	s.spare(e.Request, 0)
	s.takeOutputs(e, e.Void, verdict)
	e.Reserved = e.Reserved[e.Void.Spends:]
	s.release(e)
	e.Request, e.Void, e.Stage = nil, nil, books.Due
	s.task.Tries.Replans++
	s.move(e)
	return nil
}

func (s *step) dropVoid(e *books.Entry) {
	e.Void, e.Stage = nil, books.Requesting
	s.move(e)
}

// afterRefusedVoid makes way for another void. refusal is nil if there is reason to hope for that one.
func (s *step) afterRefusedVoid(e *books.Entry, refusal error) error {
	s.spare(e.Void, 0)
	s.task.Tries.Replans++
	e.Void, e.Stage = nil, books.Requesting
	if refusal != nil {
		return s.withoutVoid(e, refusal)
	}
	s.move(e)
	return nil
}

// keysetExpired is NUT-02's code for inputs that no request can spend any more.
const keysetExpired = 12003

// withoutVoid holds on to a request that cannot be voided, unless the mint would refuse its inputs
// as it has refused the void's: because they have expired, or as it has done for a day.
func (s *step) withoutVoid(e *books.Entry, refusal error) error {
	r, code := e.Request, failureOf(refusal).MintCode
	if code != nil {
		if r.VoidsRefused++; r.VoidsRefused == 1 {
			r.VoidsRefusedSince = s.now
		}
		if *code == keysetExpired && s.holdsExpired(e, s.books.Terms()) || r.VoidsRefused >= maxStrikes && s.now > r.VoidsRefusedSince+day {
			r.Unanswered, refusal = 0, nil
		}
	}
	s.move(e)
	return refusal
}
