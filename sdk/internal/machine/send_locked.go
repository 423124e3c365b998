package machine

import (
	"slices"

	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/lock"
	"nutveil/sdk/quirks"
	"nutveil/sdk/wallet"
)

func isLockedSend(e *books.Entry) bool { return e.Order != nil && e.Order.Lock != nil }

func errNotEnforced(kind string) error {
	nut := map[string]string{lock.P2PK: "NUT-11", lock.HTLC: "NUT-14"}[kind]
	return fault.New(fault.Unsupported, "The mint does not say that it enforces this lock ("+nut+"), so anyone could spend the token.")
}

// checkLock refuses a lock that would burn the ecash or leave it to anyone.
func (s *step) checkLock(spec lock.Spec, mayAsk bool) error {
	c, err := spec.Condition()
	if err != nil {
		return err
	}
	// Nutshell 0.17 checks SIG_ALL in a melt only if all inputs have one lock.
	if c.SignAll && quirks.HasOldLocks(s.Info.Version) {
		return fault.New(fault.Unsupported, "A mint of this age may not enforce SIG_ALL, so anyone could spend the token. Leave out lock.signAll.")
	}
	enforced := func(o *offer) error {
		if slices.Contains(o.Locks, c.Kind()) {
			return nil
		}
		return errNotEnforced(c.Kind())
	}
	if err = enforced(offerOf(s.Info)); mayAsk {
		err = s.requireOffer(enforced)
	}
	if err == nil && c.Timed && c.Locktime <= s.mintNow() {
		return fault.New(fault.InvalidArgument, "lock.until is "+lock.Date(c.Locktime)+", which has passed: the mint's time is "+lock.Date(s.mintNow())+". Give it in milliseconds since 1970.")
	}
	return err
}

// refundWindow is the least time between the opening of a refund and the expiry of its keyset.
const refundWindow = hour

// selectToLock refuses a token that could not be redeemed or refunded. Unlike a plain one, it could not simply be taken back.
func (s *step) selectToLock(p wallet.Bounded, order books.Order, purpose wallet.Purpose) (wallet.Selection, error) {
	chosen, err := p.SelectToSwap(order.Amount, purpose, s.mintNow())
	if err != nil {
		return chosen, err
	}
	if chosen.Amount <= chosen.NextFee {
		return chosen, fault.New(wallet.FeeExceedsAmount, "The mint's fee to redeem the token would be "+chosen.NextFee.String()+", so nothing would be left. Send more, or set includeFee.")
	}
	if k, _ := p.Terms.Keysets.Find(p.Terms.Active); order.Lock.Until != nil && k.FinalExpiry != 0 && (*order.Lock.Until+refundWindow)/second > k.FinalExpiry {
		return chosen, fault.New(fault.Unsupported, "The mint's ecash expires at "+lock.Date(k.FinalExpiry)+", which leaves less than an hour after lock.until to refund it. Choose an earlier time.")
	}
	return chosen, nil
}

// takePreimage gives a send the preimage that its receiver has shown the mint, and reports whether that is new.
func (s *step) takePreimage(send *books.Entry) bool {
	isNew := send.Preimage == "" && s.task.Notes.Preimage != ""
	if isNew {
		send.Preimage = s.task.Notes.Preimage
	}
	return isNew
}
