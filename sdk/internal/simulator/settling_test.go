//go:build !js

package simulator

import (
	"slices"

	"nutveil/sdk/amount"
	"nutveil/sdk/ecash"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/creq"
	"nutveil/sdk/internal/lock"
	"nutveil/sdk/internal/machine"
	"nutveil/sdk/token"
)

// The wallet's own payment requests, and payers who pay too little, twice, or without the lock.

type asked struct {
	creq.Request
	by *device
}

func (t *tab) askForPayment() {
	job := &machine.CreateRequest{Amount: t.amountUpTo(60) + 1, Reusable: t.chance(0.2), Mints: t.urls()[:t.between(1, int64(len(t.sites)))], OwnKey: t.chance(0.25)}
	t.call("createRequest", machine.Job{CreateRequest: job}, func(made machine.Result) {
		request := must(creq.Find(made.Asked.Request))
		t.asked = append(t.asked, &asked{request, t.device})
		for range t.between(1, 3) {
			payer := t.at(pick(t.world, t.urls()...))
			job := machine.Job{Receive: &machine.Receive{RequestID: request.ID, Token: token.Token{Mint: payer.url, Unit: "sat", Proofs: payer.issuePayment(request)}}}
			payer.repeatedly(func(t *tab) { t.call("settle", job, nil) })
		}
	})
}

func (m *site) issuePayment(request creq.Request) (proofs []ecash.Proof) {
	if request.Lock != nil && m.chance(0.7) {
		return m.issueLocked(lock.Spec{To: []string{request.Lock.Data}})
	}
	proofs = fromJSON[[]ecash.Proof](m.control("issueToken", object{"amount": request.Amount - 1 + pick[amount.Amount](m.world, 0, 1, 2, 8, 8)}))
	if m.user.gifts = append(m.user.gifts, proofs); m.chance(0.2) {
		m.redeemLater(proofs)
	}
	return proofs
}

func (a *asked) audit() {
	settled := 0
	for _, d := range a.by.wallets {
		for _, e := range d.entries(func(e *books.Entry) bool { return e.RequestID == a.ID && e.Status == books.Done }) {
			settled++
			d.seen["settled"]++
			d.require(settled == 1 || !a.SingleUse, "request %s was settled twice", a.ID)
			d.require(e.Amount >= a.Amount && slices.Contains(a.Mints, d.url), "request %s for %d was settled with %d of %s", a.ID, a.Amount, e.Amount, d.url)
			d.require(a.Lock == nil || lock.IsLocked(d.user.tokens[e.ID][0].Secret), "request %s was settled without its lock", a.ID)
		}
	}
}
