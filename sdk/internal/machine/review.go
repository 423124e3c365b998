package machine

import (
	"slices"

	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/lock"
	"nutveil/sdk/mint"
	"nutveil/sdk/wallet"
)

// maxWithheld is how often a restore reply may hold only some of a request's signatures before
// they are taken for those of another wallet with this seed.
const maxWithheld = 3

// gatewayPatience is how long a refusal without a code must last before it is taken for the mint's own.
const gatewayPatience = hour

// review judges a request by the mint's state.
func (s *step) review(e *books.Entry, r *books.Request, intent Intent) (wallet.Verdict, error) {
	n := &s.task.Notes
	mayLand := r.Unanswered > 0 || r.Delivery == books.Accepted
	verdict, err := s.judge(e, r, intent)
	if err != nil {
		return verdict, err
	}
	dropsOutputs := slices.Contains([]wallet.Outcome{wallet.Spent, wallet.Taken, wallet.Collision}, verdict.Outcome)
	if mayLand && dropsOutputs && !n.Confirming {
		// The request may have landed between two of the questions. By now it has run, or never can.
		*n = notes{Confirming: true}
		return s.judge(e, r, intent)
	}
	// Nobody else can have had a locked output signed.
	if mayLand || verdict.Outcome != wallet.Done || isPayment(r) || r.HasLocked() {
		return verdict, nil
	}
	// Refused, and yet done. Either the browser sent it twice by itself, as it may on a broken
	// connection, or this seed made the very same request earlier and has spent the outputs since.
	states, err := s.states(proofsOf(slices.Concat(verdict.Keep, verdict.Hand)))
	if err != nil || allAre(states, mint.Unspent) {
		return verdict, err
	}
	if r.IsMint() {
		return wallet.Verdict{Outcome: wallet.Taken}, nil
	}
	return wallet.Verdict{Outcome: wallet.Spent}, nil
}

func allAre(states []mint.ProofState, want mint.ProofState) bool {
	return !slices.ContainsFunc(states, func(state mint.ProofState) bool { return state != want })
}

func (s *step) judge(e *books.Entry, r *books.Request, intent Intent) (wallet.Verdict, error) {
	findings, err := s.gather(e, r)
	if err != nil {
		return wallet.Verdict{}, err
	}
	// One locked output that is signed shows for good that the request has run, whatever later replies leave out.
	if !findings.Accepted && slices.ContainsFunc(findings.Restored, func(found wallet.Restored) bool { return lock.IsLocked(r.Outputs[found.Position].Secret) }) {
		r.Delivery, r.Refusal, findings.Accepted = books.Accepted, nil, true
		s.commit(e)
	}
	if s.awaitsTotals(e, r, findings) {
		r.Shortfalls++
		s.commit(e)
		if r.Unanswered == 0 && !findings.Accepted {
			// The browser may have sent it twice. More likely the outputs are another wallet's, so the call goes on soon.
			s.task.Notes = notes{}
			s.wait(second)
		}
		return wallet.Verdict{}, errInUse
	}
	// cdk no longer restores what an expired keyset has signed.
	findings.GiveUp = intent == Cancel && !r.HasLocked() || r.KeysetID != "" && !s.isUsable(s.books.Terms(), r.KeysetID)
	verdict, err := s.attempt(e, r).Judge(findings)
	if hasCode(err, fault.InvalidReply) && findings.MayHaveRun && !findings.Accepted {
		r.Shortfalls++
		s.commit(e)
	}
	return verdict, err
}

// gather asks no further than a verdict needs: a payment can be pending for hours, and each question may cost a BAT.
func (s *step) gather(e *books.Entry, r *books.Request) (f wallet.Findings, err error) {
	f.MayHaveRun, f.Accepted = r.Unanswered > 0 && r.Shortfalls < maxWithheld, r.Delivery == books.Accepted
	var forgotten error
	if r.Path != wallet.SwapPath {
		if f.Quote, forgotten, err = s.quote(e.Kind, *e.Quote); err != nil || forgotten == nil && f.Quote.State == mint.Pending {
			return f, err
		}
	}
	if forgotten != nil {
		f.Quote.State = mint.Unpaid
	} else if isReusable(e) {
		f.Quote.State = stateOfReusable(e, *f.Quote.Totals)
	}
	if r.Imported && (s.Info.Features.Restore || !f.Accepted) {
		// The quote may have been paid by a later request, whose change these outputs do not open.
		f.Quote.Change = nil
	}
	if forgotten == nil && r.UntoldSince != 0 {
		r.UntoldSince = 0
		s.commit(e)
	}
	if f.States, err = s.states(inputsOf(e, r)); err != nil || slices.Contains(f.States, mint.InUse) {
		return f, err
	}
	if f.Restored, err = s.signatures(r.Outputs); err != nil || forgotten == nil {
		return f, err
	}
	// Without the quote, the inputs and outputs must tell. A payment that may have run is never called unpaid.
	switch {
	case r.IsMint() && len(f.Restored) == len(r.Outputs):
		// It may be a gateway that has refused, and another wallet with this seed that had them signed.
		// Calling the quote issued would then lose its payment.
		if s.task.Notes.Forgotten.MintCode == nil && !f.Accepted {
			if r.UntoldSince == 0 {
				r.UntoldSince = s.now
				s.commit(e)
			}
			if s.now < r.UntoldSince+gatewayPatience {
				return f, forgotten
			}
			if r.Unanswered == 0 {
				break
			}
		}
		f.Quote.State = mint.Issued
	case isPayment(r) && e.Void == nil && allAre(f.States, mint.Spent) && (r.Unanswered > 0 && !r.Imported || f.Accepted || wasUnderWay(r)):
		if s.task.Notes.Forgotten.MintCode == nil {
			// It may be a gateway that has refused, and the mint may yet tell.
			return f, forgotten
		}
		f.Quote.State = mint.Paid
	}
	return f, nil
}

// NUT-05's codes for a quote that is pending or paid. cdk answers a slow payment with the first.
const quotePending, quotePaid = 20005, 20006

// wasUnderWay reports whether the mint's refusal of a payment has said that one had started.
func wasUnderWay(r *books.Request) bool {
	return r.Refusal != nil && r.Refusal.MintCode != nil && (*r.Refusal.MintCode == quotePending || *r.Refusal.MintCode == quotePaid)
}

// foundSigned reports whether the review met a signature for one of the request's outputs.
func (s *step) foundSigned(r *books.Request) bool {
	if len(r.Outputs) == 0 {
		return false
	}
	known := s.task.Notes.Signed[r.Outputs[0].Blinded]
	return known != nil && len(known.Found) > 0
}

// isPaying reports whether the mint has just said that the entry's payment is under way.
func (s *step) isPaying(e *books.Entry) bool {
	said := s.task.Notes.Quote
	if said == "" && s.task.Notes.Reply != nil {
		said = *s.task.Notes.Reply
	}
	quote, err := mint.ParseQuote(said, quoteOf(e))
	return isPayment(e.Request) && err == nil && quote.State == mint.Pending
}
