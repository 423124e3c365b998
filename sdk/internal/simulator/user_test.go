//go:build !js

package simulator

import (
	"slices"

	"nutveil/sdk/amount"
	"nutveil/sdk/ecash"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/machine"
	"nutveil/sdk/token"
)

// user is what the people around the wallet have done and know.
type user struct {
	neverPaid []string
	// expiries are those of the melt quotes, by id.
	expiries map[string]int64
	// gifts are tokens from others, and sent those that the wallet has made.
	gifts, sent [][]ecash.Proof
	// tokens are those of sends and receives, by entry.
	tokens map[string][]ecash.Proof
	// taken lists the secrets that someone else has redeemed.
	taken map[string]bool
	// locked are the locked tokens that the wallet has made, which no restore finds.
	locked [][]ecash.Proof
	// lures are the secrets that someone else can spend, and paid the entry that took each secret offline, by device.
	lures map[string]bool
	paid  map[string]string
}

// call makes a call of the app's, which the user may abort and may then give up.
func (t *tab) call(name string, job machine.Job, then func(machine.Result)) {
	if t.dead || !t.climate.stormy {
		return
	}
	t.log("%s calls %s %.90s", t.label, name, toJSON(job))
	r := t.start(machine.Input{Job: &job}, func(out machine.Output) {
		t.checkError(out, alsoRightful[name]...)
		if out.Failure == nil {
			t.seen[name]++
			if then != nil {
				then(*out.Result)
			}
			return
		}
		t.seen[string(out.Failure.Code)]++
		t.log("%s %s fails: %s %.80s", t.label, name, out.Failure.Code, out.Failure.Message)
		if out.Pending != "" && name != "reclaim" && t.chance(0.5) {
			t.after(t.between(0, pick[int64](t.world, 50, 5*second)), func() {
				t.holderOf(out.Pending).call("reclaim", machine.Job{Reclaim: &machine.Reclaim{ID: out.Pending}}, nil)
			})
		}
	})
	patience := int64(3 * minute)
	if t.chance(0.12) {
		patience = t.between(0, 1500)
	}
	t.after(patience, r.abort)
}

// operate is one thing that the user sets out to do.
func (t *tab) operate() {
	t.operations++
	choices := []func(){
		t.topUp, t.topUp, t.send, t.send, t.send, t.receive, t.receive, t.pay, t.pay, t.pay, t.pay, t.reclaim, t.lookIn, t.sendLocked, t.receiveLocked,
		t.openReusable, t.tendReusable, t.mintBatch, t.payRequest, t.payRequest, t.fetchPaid, t.askForPayment,
	}
	if len(t.sites) > 1 {
		choices = append(choices, t.transfer, t.transfer, t.payFromAny, t.payFromAny, t.payFromAny, t.payFromAny, t.payFromAny)
	}
	pick(t.world, choices...)()
}

// repeatedly has the user do something once, and at times again, in any tab.
func (t *tab) repeatedly(work func(*tab)) {
	for range pick(t.world, 1, 1, 2, 3) {
		t.after(t.between(0, pick[int64](t.world, second, second, second, 90*second)), func() { work(pick(t.world, t.tabs...)) })
	}
}

func (w *world) amountUpTo(most int64) amount.Amount {
	return amount.Amount(w.between(1, pick(w, 3, most/10, most)))
}

func (t *tab) topUp() {
	job := machine.Job{CreateMintQuote: &machine.CreateMintQuote{Amount: t.amountUpTo(2000)}}
	t.call("createMintQuote", job, func(made machine.Result) {
		quote := made.Quote
		if t.chance(0.15) {
			t.user.neverPaid = append(t.user.neverPaid, quote.ID)
			return
		}
		// Now and then the payment is late, or more than was asked.
		t.after(t.between(0, pick[int64](t.world, 5*second, 5*second, 5*minute)), func() {
			t.control("pay", object{"quote": quote.ID, "amount": quote.Amount + pick[amount.Amount](t.world, 0, 0, 0, 1)*(quote.Amount/2)})
		})
		if t.chance(0.7) {
			t.call("mint", machine.Job{Mint: &machine.Mint{QuoteID: quote.ID}}, nil)
		}
	})
}

func (t *tab) send() {
	order := books.Order{Amount: t.amountUpTo(300), IncludeFee: t.chance(0.3)}
	t.call("send", machine.Job{Send: &machine.Send{Order: order}}, func(sent machine.Result) {
		if t.chance(0.1) {
			t.call("watch", machine.Job{Watch: &machine.Watch{ID: sent.Operation.ID}}, nil)
		}
	})
}

// redeemLater has a token's receiver take it, or part of it, or never.
func (m *site) redeemLater(proofs []ecash.Proof) {
	if m.chance(0.1) {
		proofs = proofs[:1]
	}
	proofs = withPreimage(proofs)
	m.after(m.between(0, pick[int64](m.world, 3*second, 5*minute)), func() {
		if m.climate.stormy && m.isRedeemable(proofs) {
			m.redeem(proofs)
		}
	})
}

func (m *site) redeem(proofs []ecash.Proof) {
	m.control("spend", object{"proofs": plain(proofs)})
	for _, p := range proofs {
		m.user.taken[p.Secret] = true
	}
	m.log("someone redeems %d", total(proofs))
}

func (t *tab) receive() {
	u := &t.user
	var proofs []ecash.Proof
	switch {
	case len(u.sent) > 0 && t.chance(0.15):
		proofs = u.sent[len(u.sent)-1]
	case len(u.gifts) > 0 && t.chance(0.15):
		proofs = u.gifts[len(u.gifts)-1]
	default:
		order := object{"amount": t.amountUpTo(300)}
		if t.chance(0.1) {
			order = object{"amounts": slices.Repeat([]int{pick(t.world, 1, 2)}, int(t.between(15, 50)))}
		}
		proofs = fromJSON[[]ecash.Proof](t.control("issueToken", order))
		if u.gifts = append(u.gifts, proofs); t.chance(0.15) {
			t.redeemLater(proofs)
		}
		if t.chance(0.05) {
			proofs = slices.Clone(proofs)
			proofs[0].Secret, proofs[0].DLEQ = "forged "+proofs[0].Secret, nil
		}
	}
	t.call("receive", machine.Job{Receive: &machine.Receive{Token: token.Token{Mint: t.url, Unit: "sat", Proofs: proofs}}}, nil)
}

func (t *tab) pay() {
	job := &machine.CreateMeltQuote{Destination: t.newDestination(t.amountUpTo(600)), Blocks: pick(t.world, 0, 1, 200)}
	t.call("createMeltQuote", machine.Job{CreateMeltQuote: job}, func(made machine.Result) {
		t.repeatedly(func(t *tab) { t.call("melt", machine.Job{Melt: &machine.Melt{QuoteID: made.Quote.ID}}, nil) })
	})
}

func (t *tab) reclaim() {
	if open := t.entries(func(e *books.Entry) bool { return e.Status == books.Pending }); len(open) > 0 {
		id := pick(t.world, open[max(len(open)-3, 0):]...).ID
		t.call("reclaim", machine.Job{Reclaim: &machine.Reclaim{ID: id}}, nil)
	}
}

func (t *tab) lookIn() {
	if t.chance(0.1) {
		t.call("restore", machine.Job{Restore: &machine.Restore{Gap: 50}}, nil)
	} else {
		t.call("resume", machine.Job{Resume: &machine.Resume{}}, nil)
	}
}

// plain writes proofs as the dev mint's spend reads them.
func plain(proofs []ecash.Proof) (written []object) {
	for _, p := range proofs {
		written = append(written, object{"amount": uint64(p.Amount), "id": p.ID, "secret": p.Secret, "witness": p.Witness})
	}
	return written
}

func total(proofs []ecash.Proof) amount.Amount { return must(ecash.Total(proofs)) }
