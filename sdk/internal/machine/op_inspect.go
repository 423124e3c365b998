package machine

import (
	"slices"

	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/lock"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/token"
)

// Inspect gives the Inspection of a token, and changes nothing.
type Inspect struct {
	Token token.Token `json:"token"`
	lock.Means
}

func (j *Inspect) run(s *step) (Result, error) {
	total, err := ecash.Total(j.Token.Proofs)
	if err != nil {
		return Result{}, err
	}
	seen := &Inspection{Mint: j.Token.Mint, Unit: wire.Clip(j.Token.Unit, 64), Memo: j.Token.Memo, Amount: total, Lock: lock.Show(j.Token.Proofs)}
	if err := j.judge(s, seen); hasCode(err, fault.InvalidArgument) {
		return Result{}, err
	} else if err != nil {
		seen.Obstacle = failureOf(err)
	}
	return Result{Inspection: seen}, nil
}

// judge returns what receive would fail with before it asks the mint.
func (j *Inspect) judge(s *step, seen *Inspection) error {
	proofs := j.Token.Proofs
	switch incoming, err := s.admitStored(j.Token); {
	case err == errNoStoredKeys:
		// Only the mint can tell, and it may well be good.
	case err != nil:
		return err
	default:
		proofs, seen.Unit = incoming.Proofs, s.Unit
		if err := s.verifyStored(proofs, false); err == nil {
			seen.Verified = !slices.ContainsFunc(proofs, func(p ecash.Proof) bool { return p.DLEQ == nil || p.DLEQ.R == "" })
		} else if err != errNoStoredKeys {
			return err
		}
		if earlier := s.books.Linked(receiveLink(incoming)); earlier != nil && (earlier.Offline || earlier.Status == books.Done) && earlier.Status != books.Failed && !isPartlyIn(earlier) {
			return errTakenBefore
		}
	}
	if _, err := s.findWays(proofs, j.Means, lock.Redeem); err != nil {
		return err
	}
	return s.checkNotTaken(proofs, false)
}
