package machine

import (
	"slices"
	"strconv"

	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/lock"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/keyset"
	"nutveil/sdk/mint"
	"nutveil/sdk/token"
	"nutveil/sdk/wallet"
)

// Receive checks a token's proofs, swaps them for the wallet's own, and gives the Operation.
type Receive struct {
	// Token has its mint's URL in the host's one spelling.
	Token token.Token `json:"token"`
	lock.Means
	// Offline leaves the swap for later, and so takes only what nobody else can spend meanwhile.
	Offline bool `json:"offline,omitempty"`
	// RequestID, if set, is the payment request that the token must settle.
	RequestID string `json:"requestId,omitempty"`
	// Witnesses are those for the token's proofs, once it has passed its checks.
	Witnesses []string `json:"witnesses,omitempty"`
}

func receiveLink(incoming wallet.Incoming) string { return "receive " + incoming.Fingerprint }

func (j *Receive) run(s *step) (Result, error) {
	result, err := j.take(s)
	if err == nil && j.RequestID != "" {
		err = s.checkSettled(result.Operation)
	}
	return result, err
}

func (j *Receive) take(s *step) (Result, error) {
	if s.task.Entry != "" {
		j.Token, j.Witnesses = token.Token{}, nil
		return resultOf(s.drive(s.task.Entry, Advance))
	}
	accept := s.accept
	if j.Offline {
		accept = s.admitStored
	}
	incoming, err := accept(j.Token)
	if err != nil {
		return Result{}, err
	}
	if j.RequestID != "" {
		if s.draftPays, err = s.checkPayment(j.RequestID, incoming); err != nil {
			return Result{}, err
		}
	}
	switch earlier := s.books.Linked(receiveLink(incoming)); {
	case earlier == nil:
	case j.RequestID != "" && earlier.RequestID != j.RequestID && earlier.Status != books.Failed:
		return Result{}, errTakenBefore
	case j.Offline && earlier.ID == s.task.Draft:
		// The store took the last commit, but failed before it could say so.
		return resultOf(earlier, nil)
	case earlier.Offline && earlier.Status == books.Pending:
		// Its first call has reported the money already.
		return Result{}, errTakenBefore
	case !j.Offline:
		if result, settled, err := s.receivedBefore(earlier, incoming.Proofs); settled {
			return result, err
		}
	}
	if err := s.checkNotTaken(incoming.Proofs, j.Offline); err != nil {
		return Result{}, err
	}
	if j.RequestID != "" {
		if err := s.checkUnsettled(s.draftPays); err != nil {
			return Result{}, err
		}
	}
	// Once is enough, and begin may run in several steps.
	if j.Witnesses == nil {
		if j.Witnesses, err = j.unlock(s, incoming.Proofs); err != nil {
			return Result{}, err
		}
	}
	// The history shows the token as it came: with this wallet's witnesses, anyone could spend it.
	kept, err := token.Encode(token.Token{Mint: s.Mint, Unit: s.Unit, Memo: j.Token.Memo, Proofs: incoming.Proofs})
	if err != nil {
		return Result{}, err
	}
	return s.begin(books.Receive, []string{receiveLink(incoming)}, func(e *books.Entry) {
		e.Held, e.Memo, e.Token = withWitnesses(incoming.Proofs, j.Witnesses), j.Token.Memo, kept
		if e.RequestID, e.Offline = j.RequestID, j.Offline; j.Offline {
			e.Amount = incoming.Amount - min(incoming.Amount, feeOf(*s.books.Terms(), pilesOf(incoming.Proofs)))
		}
	})
}

// unlock troubles neither the mint for a token that cannot be opened, nor a signer for one that is forged.
func (j *Receive) unlock(s *step, proofs []ecash.Proof) ([]string, error) {
	if j.Offline {
		o, err := s.openOffline(proofs, j.Means)
		if err == nil {
			err = s.verifyStored(proofs, true)
		}
		if err != nil {
			return nil, err
		}
		return s.signInputs(o, proofs)
	}
	o, err := s.openNow(proofs, j.Means, lock.Redeem)
	if err != nil {
		return nil, err
	}
	public, err := s.keysOf(proofs)
	if err == nil {
		err = ecash.Verify(proofs, public, false)
	}
	if err != nil {
		return nil, err
	}
	return s.signInputs(o, proofs)
}

func (s *step) checkMintOf(t token.Token) error {
	if t.Mint != s.Mint && !slices.Contains(s.Former, t.Mint) {
		return fault.New(fault.WrongMint, "The token is from the mint "+strconv.Quote(wire.Clip(t.Mint, 200))+", not "+s.Mint+". If you trust that mint, open a wallet for it.")
	}
	return nil
}

func (s *step) accept(t token.Token) (wallet.Incoming, error) {
	if err := s.checkMintOf(t); err != nil {
		return wallet.Incoming{}, err
	}
	terms, err := s.terms()
	if err != nil {
		return wallet.Incoming{}, err
	}
	incoming, err := terms.Admit(t)
	if !hasCode(err, fault.UnknownKeyset, wallet.FeeExceedsAmount) {
		return incoming, err
	}
	if terms, err = s.presentTerms(); err != nil {
		return wallet.Incoming{}, err
	}
	return terms.Admit(t)
}

// receivedBefore answers for a token that has an entry, unless it is worth a new try.
func (s *step) receivedBefore(earlier *books.Entry, proofs []ecash.Proof) (result Result, settled bool, err error) {
	switch {
	case earlier.Status == books.Pending || isPartlyIn(earlier):
		// If another call finishes it meanwhile, this one must not report the same money again.
		s.hold(s.books.EntryKey(earlier.ID))
		result, err = s.reopen(earlier)
		return result, true, err
	case earlier.Status == books.Done:
		err = fault.New(codeTokenSpent, "The token is already spent: this wallet received it.")
	case hasCode(earlier.Error, codeTokenSpent):
		// Format version 1 also stored this for a refused BAT.
		states, err := s.states(proofs)
		if err != nil || !slices.Contains(states, mint.Spent) {
			return Result{}, err != nil, err
		}
		s.task.Entry = earlier.ID
		return Result{}, true, earlier.Error
	default:
		return Result{}, false, nil
	}
	s.task.Entry = earlier.ID
	return Result{}, true, err
}

func (s *step) keysOf(proofs []ecash.Proof) (map[string]keyset.Keys, error) {
	public := map[string]keyset.Keys{}
	for _, p := range proofs {
		if public[p.ID] != nil {
			continue
		}
		k, err := s.books.Terms().Keysets.Find(p.ID)
		if err != nil {
			return nil, err
		}
		if public[p.ID], err = s.keys(k); err != nil {
			return nil, err
		}
	}
	return public, nil
}
