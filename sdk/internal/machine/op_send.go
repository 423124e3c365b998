package machine

import (
	"nutveil/sdk/internal/books"
	"nutveil/sdk/mint"
	"nutveil/sdk/token"
	"nutveil/sdk/wallet"
)

// Send gives the Operation with a token. Proofs that match exactly become one at once; otherwise a
// swap makes them. The entry then holds the token's proofs until the mint says that they are spent.
type Send struct {
	books.Order
	Memo string `json:"memo,omitempty"`
}

func (j *Send) run(s *step) (Result, error) {
	if s.task.Entry != "" {
		return resultOf(s.drive(s.task.Entry, Advance))
	}
	if err := token.CheckMemo(j.Memo); err != nil {
		return Result{}, err
	}
	if j.Lock != nil && s.task.Draft == "" {
		if err := s.checkLock(*j.Lock, true); err != nil {
			return Result{}, err
		}
	}
	return s.begin(books.Send, nil, func(e *books.Entry) { e.Order, e.Memo, e.Amount = &j.Order, j.Memo, j.Amount })
}

// PreviewSend gives the Preview of a Send.
type PreviewSend struct{ books.Order }

func (j *PreviewSend) run(s *step) (Result, error) {
	if j.Lock != nil {
		if err := s.checkLock(*j.Lock, false); err != nil {
			return Result{}, err
		}
	}
	p, err := s.planner()
	if err != nil {
		return Result{}, err
	}
	f, err := foresee(p, s.demandToSend(j.Order))
	offline := len(f.Hand) == 0 && f.firstMerge == nil
	return Result{Preview: &Preview{f.Amount, f.Fee + f.mergeFees, f.NextFee, offline}}, err
}

// tokenLife is the least time that a receiver is left to redeem a token, where a longer-lived keyset exists.
const tokenLife = 7 * day

// headerProofs take about 4 KB, half of what servers commonly allow a header.
const headerProofs = 12

func (s *step) demandToSend(order books.Order) demand {
	purpose := wallet.Send
	if order.IncludeFee {
		purpose = wallet.SendWithFee
	}
	if order.Lock != nil {
		return demand{choose: func(p wallet.Bounded) (wallet.Selection, error) { return s.selectToLock(p, order, purpose) }}
	}
	return demand{
		choose: func(p wallet.Bounded) (wallet.Selection, error) {
			chosen, err := p.Select(order.Amount, purpose, s.mintNow())
			if err == nil && order.Compact && len(chosen.Hand) == 0 && countOf(chosen.Take) > headerProofs {
				if swapped, err := p.SelectToSwap(order.Amount, purpose, s.mintNow()); err == nil {
					return swapped, nil
				}
			}
			return chosen, err
		},
		shuns: func(pile wallet.Pile) bool {
			k, _ := s.books.Terms().Keysets.Find(pile.ID)
			return s.hasSuccessor(k) && s.lifeOf(k) < tokenLife
		},
	}
}

func planSend(s *step, e *books.Entry) error {
	return s.fund(e, s.demandToSend(*e.Order), func(p wallet.Bounded, chosen wallet.Selection, coins []wallet.Coin) error {
		e.Amount = chosen.Amount
		if len(chosen.Hand) == 0 {
			if err := s.handOver(e, coins); err != nil {
				return err
			}
			s.books.Remove(coins)
			s.move(e)
			return nil
		}
		return s.swapFor(e, p, chosen, coins)
	})
}

// swapFor journals the swap that a selection calls for.
func (s *step) swapFor(e *books.Entry, p wallet.Bounded, chosen wallet.Selection, coins []wallet.Coin) error {
	p.Piles = without(p.Piles, chosen.Take)
	var ephemerals map[string]string
	r, err := s.newRequest(e, p, swapReach, func(p wallet.Bounded) (plan wallet.Plan, err error) {
		if !isLockedSend(e) {
			return p.Swap(proofsOf(coins), chosen.Hand)
		}
		plan, ephemerals, err = e.Order.Lock.Swap(p, proofsOf(coins), chosen.Hand, s.deriver.locks, s.entropy)
		return plan, err
	})
	if err == nil {
		r.Ephemerals = ephemerals
		s.journal(e, r, coins)
	}
	return err
}

// swappedToSend makes no token for a send that was given up meanwhile. Its proofs return to the
// balance, unless they are locked.
func swappedToSend(s *step, e *books.Entry, ran success) error {
	if len(ran.Hand) == 0 || e.Ending != nil && !isLockedSend(e) {
		return nil
	}
	for i, coin := range ran.Hand {
		ran.Hand[i].Ephemeral = ran.request.Ephemerals[coin.Ref]
	}
	e.Ending = nil
	return s.handOver(e, ran.Hand)
}

func (s *step) handOver(e *books.Entry, coins []wallet.Coin) error {
	proofs := proofsOf(coins)
	text, err := wallet.Encode(token.Token{Mint: s.Mint, Unit: s.Unit, Memo: e.Memo, Proofs: proofs}, s.books.Terms().Keysets, e.Order.DLEQ)
	if err == nil {
		e.Token, e.Held, e.Reserved, e.Stage = text, proofs, nil, books.Handed
	}
	return err
}

// lookAtToken asks about one token alone: two in a request would tell the mint that one wallet sent both.
func lookAtToken(s *step, e *books.Entry) error {
	// While a reclaim is unfinished, spent proofs do not mean that the receiver has them.
	if s.isBeingReclaimed(e) {
		return nil
	}
	states, err := s.states(e.Held)
	if isNew := s.takePreimage(e); err == nil && allAre(states, mint.Spent) {
		if e.Undelivered && e.Parcel.Type == "" && !e.Parcel.Refused {
			e.Parcel.Unanswered = e.Token
		}
		s.finish(e, books.Done)
		s.move(e)
	} else if isNew {
		s.commit(e)
	}
	return err
}
