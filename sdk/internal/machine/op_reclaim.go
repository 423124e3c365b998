package machine

import (
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/lock"
)

// Reclaim swaps a sent token back into the balance and gives that Operation, or gives up the
// operation ID and gives it as it then is.
type Reclaim struct {
	ID string `json:"id"`
	// Witnesses are those for the token's proofs, once they are made.
	Witnesses []string `json:"witnesses,omitempty"`
}

func reclaimLink(sendID string) string { return "reclaim " + sendID }

func (j *Reclaim) run(s *step) (Result, error) {
	switch s.task.Entry {
	case "":
	case j.ID:
		return j.cancel(s)
	default:
		return resultOf(s.drive(s.task.Entry, Advance))
	}
	e := s.books.Entry(j.ID)
	switch {
	case e == nil:
		return Result{}, errNoOperation
	case e.Status == books.Pending && e.Stage != books.Handed:
		return j.cancel(s)
	case e.Kind != books.Send:
		return Result{}, fault.New(fault.InvalidArgument, "That operation has ended, and holds nothing.")
	}
	if earlier := s.books.Linked(reclaimLink(e.ID)); earlier != nil && earlier.Status != books.Failed {
		if e.Stage == books.Handed {
			return s.reopen(earlier)
		}
		return resultOf(s.drive(earlier.ID, Advance))
	}
	switch {
	case e.Status == books.Done:
		s.task.Entry = e.ID
		return Result{}, fault.New(codeTokenSpent, "The token has been redeemed.")
	case e.Stage != books.Handed:
		return Result{}, fault.New(fault.InvalidArgument, "That send failed, so its ecash never left.")
	}
	if j.Witnesses == nil {
		o, err := s.openNow(e.Held, lock.Means{}, lock.TakeBack)
		if err != nil {
			return Result{}, err
		}
		if j.Witnesses, err = s.signInputs(o, e.Held); err != nil {
			return Result{}, err
		}
	}
	return s.begin(books.Reclaim, []string{reclaimLink(e.ID)}, func(reclaim *books.Entry) {
		reclaim.SendID, reclaim.Held, reclaim.Memo = e.ID, withWitnesses(e.Held, j.Witnesses), e.Memo
	})
}

func (j *Reclaim) cancel(s *step) (Result, error) {
	e, err := s.drive(j.ID, Cancel)
	if err != nil {
		return Result{}, err
	}
	if e.Stage == books.Handed && !isLockedSend(e) {
		// Another tab finished the send first, and its token is taken back like any other.
		s.task = task{Job: s.task.Job, Hold: s.task.Hold}
		return j.run(s)
	}
	return Result{Operation: &e.Summary}, nil
}

func reclaimed(s *step, e *books.Entry, ran success) error {
	err := redeemed(s, e, ran)
	if e.Status == books.Done {
		s.closeSend(e.SendID, books.Reclaimed)
	}
	return err
}

// reclaimRobbed goes on with whatever the receiver has left unspent.
func reclaimRobbed(s *step, e *books.Entry) {
	if send := s.books.Entries([]string{e.SendID})[0]; s.takePreimage(send) {
		s.save(send)
	}
	switch {
	case len(e.Held) > 0:
	case e.Gained > 0:
		s.finishRedemption(e)
		s.closeSend(e.SendID, books.Reclaimed)
	default:
		s.fail(e, errTokenSpent)
		s.closeSend(e.SendID, books.Done)
	}
}

func (s *step) closeSend(id string, status books.Status) {
	send := s.books.Entries([]string{id})[0]
	// A backup may have told of another wallet's reclaim.
	if send.Status != books.Reclaimed {
		s.finish(send, status)
		s.save(send)
	}
}
