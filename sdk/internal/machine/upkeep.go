package machine

import (
	"slices"

	"nutveil/sdk/internal/books"
	"nutveil/sdk/keyset"
)

// Upkeep reloads the keysets, moves ecash out of those that will expire, and catches up with another
// wallet on this seed. It gives the Operations that it made.
type Upkeep struct {
	// Left are the keysets still to renew.
	Left []string        `json:"left,omitzero"`
	Made []books.Summary `json:"made,omitempty"`
}

func (j *Upkeep) run(s *step) (Result, error) {
	if j.Left == nil {
		if _, err := s.presentTerms(); err != nil {
			return Result{}, err
		}
		j.Left = []string{}
		for _, k := range s.expiring() {
			if s.shouldRenew(k) {
				j.Left = append(j.Left, k.ID)
			}
		}
	}
	for ; len(j.Left) > 0; j.Left = j.Left[1:] {
		id := j.Left[0]
		result, err := s.run("renew", Job{Renew: &Renew{id}})
		if result.Operation != nil {
			j.Made = append(j.Made, *result.Operation)
		}
		if err != nil && !isTransient(err) && !isBlocked(err) {
			s.holdOffRenewal(id)
		}
	}
	if s.task.Topic == "catch up" || s.shouldCatchUp() {
		// A failure leaves the purse behind, for the next upkeep.
		_, _ = s.run("catch up", Job{CatchUp: &CatchUp{}})
	}
	return Result{Operations: j.Made}, nil
}

func (s *step) needsUpkeep() bool { return len(s.expiring()) > 0 || s.shouldCatchUp() }

// shouldCatchUp: in the background, not where the questions would name the user.
func (s *step) shouldCatchUp() bool {
	return s.books.Purse().Behind && s.Info.Features.Restore && (s.task.Origin != bySchedule || !s.isIdentified("restore"))
}

// expiring lists the keysets with a final expiry that the purse has ecash of.
func (s *step) expiring() (keysets keyset.List) {
	terms := s.books.Terms()
	if terms == nil {
		return nil
	}
	for _, pile := range s.books.Piles() {
		if k, err := terms.Keysets.Find(pile.ID); err == nil && k.FinalExpiry != 0 && !slices.Contains(keysets, k) {
			keysets = append(keysets, k)
		}
	}
	return keysets
}

// expiredRetry is how often a mint that has refused expired ecash is asked again.
const expiredRetry = 7 * day

func (s *step) shouldRenew(k keyset.Keyset) bool {
	p, _ := s.planner()
	return !within(s.books.Purse().RenewAfter[k.ID]-s.now, expiredRetry+1) && s.renewable(p, k.ID) != nil
}

// holdOffRenewal keeps a mint that refuses it from filling the history with attempts.
func (s *step) holdOffRenewal(id string) {
	k, _ := s.books.Terms().Keysets.Find(id)
	pause := int64(expiredRetry)
	if life := s.lifeOf(k); life > 0 {
		pause = min(life/4, 6*hour)
	}
	s.books.ChangePurse().RenewAfter[id] = s.now + pause
	s.books.Keep()
}

// upkeepWindow is the longest that the next upkeep may be put off.
func (s *step) upkeepWindow() int64 {
	window := int64(day)
	if s.shouldCatchUp() {
		window = 30 * minute
	}
	for _, k := range s.expiring() {
		life := s.lifeOf(k)
		switch {
		case s.shouldRenew(k) && life > 0 && life < expiryHorizon:
			// The page may be closed at any moment, and not opened again in time.
			window = min(window, life/4, minute)
		case s.shouldRenew(k):
			window = min(window, 10*minute)
		case life > 0:
			// A successor may appear at any time.
			window = min(window, life/4)
		}
	}
	return max(window, second)
}
