package machine

import (
	"slices"
	"strconv"

	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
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
}

func (j *Receive) run(s *step) (Result, error) {
	if s.task.Entry != "" {
		j.Token = token.Token{}
		return resultOf(s.drive(s.task.Entry, Advance))
	}
	incoming, err := s.accept(j.Token)
	if err != nil {
		return Result{}, err
	}
	link := "receive " + incoming.Fingerprint
	if earlier := s.books.Linked(link); earlier != nil {
		if result, settled, err := s.receivedBefore(earlier, incoming.Proofs); settled {
			return result, err
		}
	}
	public, err := s.keysOf(incoming.Proofs)
	if err != nil {
		return Result{}, err
	}
	// Once is enough, and begin may run in several steps.
	if s.task.Draft == "" {
		if err := ecash.Verify(incoming.Proofs, public, false); err != nil {
			return Result{}, err
		}
	}
	kept, err := token.Encode(token.Token{Mint: s.Mint, Unit: s.Unit, Memo: j.Token.Memo, Proofs: incoming.Proofs})
	if err != nil {
		return Result{}, err
	}
	return s.begin(books.Receive, link, func(e *books.Entry) { e.Held, e.Memo, e.Token = incoming.Proofs, j.Token.Memo, kept })
}

func (s *step) accept(t token.Token) (wallet.Incoming, error) {
	if t.Mint != s.Mint {
		return wallet.Incoming{}, fault.New(fault.WrongMint, "The token is from the mint "+strconv.Quote(wire.Clip(t.Mint, 200))+", not "+s.Mint+". If you trust that mint, open a wallet for it.")
	}
	terms, err := s.terms()
	if err != nil {
		return wallet.Incoming{}, err
	}
	incoming, err := wallet.Accept(t, *terms)
	if !hasCode(err, fault.UnknownKeyset, wallet.FeeExceedsAmount) {
		return incoming, err
	}
	if terms, err = s.presentTerms(); err != nil {
		return wallet.Incoming{}, err
	}
	return wallet.Accept(t, *terms)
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

// planRedemption swaps a token's proofs into the balance, in equal parts if the mint takes fewer at once.
func planRedemption(s *step, e *books.Entry) error {
	p, err := s.planner()
	if err != nil {
		return err
	}
	parts := (len(e.Held) + p.MaxInputs - 1) / p.MaxInputs
	takes := (len(e.Held) + parts - 1) / parts
	var own []wallet.Coin
	if e.Kind == books.Reclaim || parts > 1 || e.Gained > 0 {
		if own, err = s.makeweight(p, e.Held[:takes]); err != nil {
			return err
		}
		if own != nil && takes == p.MaxInputs {
			takes--
		}
	}
	r, err := s.newRequest(e, p, swapReach, func(p wallet.Bounded) (wallet.Plan, error) {
		return p.Swap(slices.Concat(proofsOf(own), e.Held[:takes]), nil)
	})
	if err != nil {
		return err
	}
	held, _ := ecash.Total(e.Held)
	r.Takes, e.Amount = takes, e.Gained+held-min(held, r.InputFee)
	s.journal(e, r, own)
	return nil
}

// makeweight picks a proof of the wallet's own to swap together with ones that are worth no more than their fee.
func (s *step) makeweight(p wallet.Bounded, proofs []ecash.Proof) ([]wallet.Coin, error) {
	var picks []wallet.Pile
	for _, proof := range proofs {
		picks = adjusted(picks, proof.ID, proof.Amount, 1)
	}
	if value, err := valueOf(picks); err != nil || value > feeOf(p.Terms, picks) {
		return nil, nil
	}
	for _, pile := range p.Piles {
		pile.Count = 1
		if mergeOf(p, append(slices.Clone(picks), pile)) != nil {
			return s.books.Peek([]wallet.Pile{pile}), nil
		}
	}
	return nil, fault.New(wallet.FeeExceedsAmount, "The token is worth no more than the mint's fee to redeem it, so it can only be taken back together with other ecash. Add funds first.")
}

func redeemed(s *step, e *books.Entry, ran success) error {
	e.Gained += ran.redeemed - min(ran.redeemed, ran.Fee)
	// A cancellation has come too late.
	if e.Ending = nil; len(e.Held) == 0 {
		s.finishRedemption(e)
	}
	return nil
}

func (s *step) finishRedemption(e *books.Entry) {
	e.Amount, e.Gained = e.Gained, 0
	s.finish(e, books.Done)
}

// receiveRobbed refuses a token that is partly spent, unless part of it is in the wallet already.
func receiveRobbed(s *step, e *books.Entry) {
	switch {
	case e.Gained == 0:
		s.fail(e, errTokenSpent)
	case len(e.Held) == 0:
		s.finishRedemption(e)
	}
}
