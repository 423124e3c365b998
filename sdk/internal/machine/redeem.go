package machine

import (
	"slices"

	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/lock"
	"nutveil/sdk/wallet"
)

// planRedemption swaps a token's proofs into the balance, in equal parts if the mint takes fewer at once.
func planRedemption(s *step, e *books.Entry) error {
	p, err := s.planner()
	if err != nil {
		return err
	}
	group := gatherGroup(e.Held)
	parts := (group + p.MaxInputs - 1) / p.MaxInputs
	takes := (group + parts - 1) / parts
	var own []wallet.Coin
	var all opening
	if groupOf(e.Held[0]) != "" {
		if all, err = s.openAll(e, e.Held); err != nil {
			return err
		}
	} else if e.Kind == books.Reclaim || takes < len(e.Held) || e.Gained > 0 {
		if own, err = s.makeweight(p, e.Held[:takes]); err != nil {
			return err
		}
		if own != nil && takes == p.MaxInputs {
			takes--
		}
	}
	r, err := s.newRequest(e, p, swapReach, func(p wallet.Bounded) (wallet.Plan, error) {
		inputs := slices.Concat(proofsOf(own), e.Held[:takes])
		plan, err := p.Swap(inputs, nil)
		if err == nil && all.ways != nil {
			inputs, err = s.signAll(all, inputs, plan.Outputs)
		}
		if err == nil && slices.ContainsFunc(inputs, mayBeLocked) {
			plan.Body = lock.SwapBody(inputs, plan.Outputs)
		}
		return plan, err
	})
	if err != nil {
		return err
	}
	held, _ := ecash.Total(e.Held)
	r.Takes, e.Amount = takes, e.Gained+held-min(held, r.InputFee)
	r.OtherMessage = s.task.Tries.OtherMessage
	s.journal(e, r, own)
	return nil
}

// makeweight picks a proof of the wallet's own to swap together with ones that are worth no more than their fee.
func (s *step) makeweight(p wallet.Bounded, proofs []ecash.Proof) ([]wallet.Coin, error) {
	picks := pilesOf(proofs)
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

func pilesOf(proofs []ecash.Proof) (piles []wallet.Pile) {
	for _, proof := range proofs {
		piles = adjusted(piles, proof.ID, proof.Amount, 1)
	}
	return piles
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

// receiveRobbed refuses a token that is partly spent, unless part of it is in the wallet
// already, or it was taken as a payment offline.
func receiveRobbed(s *step, e *books.Entry) {
	switch {
	case e.Gained == 0 && (!e.Offline || len(e.Held) == 0):
		s.fail(e, errTokenSpent)
		return
	case len(e.Held) == 0:
		s.finishRedemption(e)
	}
	unsettle(e)
}
