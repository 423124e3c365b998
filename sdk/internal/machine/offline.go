package machine

import (
	"slices"

	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/lock"
	"nutveil/sdk/keyset"
	"nutveil/sdk/quirks"
	"nutveil/sdk/token"
	"nutveil/sdk/wallet"
)

// What can be told of a token without the network.

// offlineMargin is the least time that must be left to claim a token before another path opens, or its keyset expires.
const offlineMargin = day

func notOffline(reason string) error {
	return fault.New(fault.TokenLocked, "The token cannot be accepted offline: "+reason+". Receive it when the mint can be reached.")
}

var errNoStoredKeys = fault.New(fault.UnknownKeyset, "The keys of the token's keyset are not stored, so it cannot be checked offline. Receive it when the mint can be reached.")

// admitStored is accept by the stored terms alone.
func (s *step) admitStored(t token.Token) (wallet.Incoming, error) {
	if err := s.checkMintOf(t); err != nil {
		return wallet.Incoming{}, err
	}
	if s.books.Terms() == nil {
		return wallet.Incoming{}, errNoStoredKeys
	}
	incoming, err := s.books.Terms().Admit(t)
	if hasCode(err, fault.UnknownKeyset) {
		err = errNoStoredKeys
	}
	return incoming, err
}

func (s *step) verifyStored(proofs []ecash.Proof, requireDLEQ bool) error {
	public := map[string]keyset.Keys{}
	for _, p := range proofs {
		if public[p.ID] = s.books.Keys(p.ID); public[p.ID] == nil {
			return errNoStoredKeys
		}
	}
	return ecash.Verify(proofs, public, requireDLEQ)
}

// openOffline finds the ways to proofs that nobody else can spend before this wallet has had time to.
func (s *step) openOffline(proofs []ecash.Proof, means lock.Means) (opening, error) {
	o, err := s.findWays(proofs, means, lock.Keep)
	if err != nil {
		return o, err
	}
	// The device's clock may have been set since the mint's was read, and nothing here tells which is right.
	deadline := max(s.now/second, s.mintNow(), s.books.Traits().Told) + offlineMargin/second
	maxInputs, _ := s.bounds()
	for i, way := range o.ways {
		k, _ := s.books.Terms().Keysets.Find(proofs[i].ID)
		switch {
		case way == nil || len(way.Main.Keys) == 0:
			return o, notOffline("it is not locked to a key of this wallet, so its sender can still spend it")
		case way.Doubtful:
			return o, notOffline("its lock is written in a way that the mint may not enforce")
		case !slices.Contains(s.Info.Locks, way.Kind()):
			return o, notOffline("the mint does not say that it enforces its lock")
		case way.Timed && way.Locktime < deadline:
			return o, notOffline("its refund path is open after " + lock.Date(way.Locktime) + ", which leaves less than a day")
		case k.FinalExpiry != 0 && k.FinalExpiry < deadline:
			return o, notOffline("its keyset expires at " + lock.Date(k.FinalExpiry) + ", which leaves less than a day")
		case way.SignAll && quirks.HasOldLocks(s.Info.Version):
			// Nutshell 0.17 does not check every request that has such a proof.
			return o, notOffline("a mint of this age may not enforce SIG_ALL")
		case way.Group != o.ways[0].Group || i >= maxInputs:
			return o, notOffline("it cannot be claimed in one request, so fees could eat parts of it")
		case way.SignAll && !way.BySeed:
			return o, notOffline("under SIG_ALL its key must sign when it is claimed, and only the seed's keys are kept")
		}
	}
	return o, nil
}

var errTakenBefore = fault.New(codeTokenSpent, "This wallet has taken the token before, in whole or in part.")

// checkNotTaken keeps a payer from paying twice with one secret, and from spoiling a token that waits
// to be claimed, as by having its witness shown to another mint.
func (s *step) checkNotTaken(proofs []ecash.Proof, offline bool) error {
	for _, mark := range s.books.Opened(lockedSecrets(proofs)) {
		if offline {
			return errTakenBefore
		}
		if !mark.Offline {
			continue
		}
		if e := s.books.Entry(mark.Entry); e == nil || e.Status == books.Pending {
			return errTakenBefore
		}
	}
	return nil
}
