package machine

import (
	"encoding/hex"
	"slices"

	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/creq"
	"nutveil/sdk/internal/lock"
	"nutveil/sdk/wallet"
)

// The payee's side of a payment request (NUT-18).

const codeInvalidPayment fault.Code = "invalid-payment"

// CreateRequest stores a payment request, and gives it as Asked.
type CreateRequest struct {
	Amount      amount.Amount    `json:"amount,omitempty"`
	Description string           `json:"description,omitempty"`
	Reusable    bool             `json:"reusable,omitempty"`
	Mints       []string         `json:"mints"`
	Transports  []creq.Transport `json:"transports,omitempty"`
	// Lock is what the ecash must be locked to. OwnKey locks it to a fresh key of the seed.
	Lock   *lock.Spec `json:"lock,omitempty"`
	OwnKey bool       `json:"ownKey,omitempty"`
}

func (j *CreateRequest) run(s *step) (_ Result, err error) {
	var id [12]byte
	_, _ = s.entropy.Read(id[:])
	r := creq.Request{
		ID: hex.EncodeToString(id[:]), Amount: j.Amount, Unit: s.Unit, SingleUse: !j.Reusable,
		Mints: j.Mints, Description: j.Description, Transports: j.Transports,
	}
	spec := j.Lock
	if j.OwnKey {
		key, err := s.receivingKey(true)
		if err != nil {
			return Result{}, err
		}
		spec = &lock.Spec{To: []string{key}}
	}
	if spec != nil {
		if r.Lock, err = spec.Demand(); err != nil {
			return Result{}, err
		}
		if s.Mint != "" && !slices.Contains(s.Info.Locks, r.Lock.Kind) {
			return Result{}, errNotEnforced(r.Lock.Kind)
		}
	}
	asked := &Asked{ID: r.ID}
	if asked.Request, err = r.EncodeA(); err != nil {
		return Result{}, err
	}
	// creqb1 holds only the transports that it has numbers for.
	asked.Compact, _ = r.EncodeB()
	s.books.PutRequested(&books.Requested{Request: r})
	s.books.Keep()
	return Result{Asked: asked}, nil
}

// checkPayment returns the request that a token pays in full. Only the payee checks this.
func (s *step) checkPayment(id string, incoming wallet.Incoming) (*books.Requested, error) {
	r := s.books.Requested(id)
	if r == nil {
		return nil, fault.New(codeNotFound, "This wallet has made no payment request with that id. To take the ecash anyway, use receive.")
	}
	net := incoming.Amount - min(incoming.Amount, feeOf(*s.books.Terms(), pilesOf(incoming.Proofs)))
	switch {
	case r.Unit != s.Unit:
		return nil, fault.New(fault.WrongUnit, "The payment is in "+s.Unit+", and the request is for "+r.Unit+".")
	case !s.isAmong(r.Mints):
		return nil, fault.New(fault.WrongMint, "The payment is from "+s.Mint+", which the request does not list.")
	case net < r.Amount:
		return nil, fault.New(codeInvalidPayment, "The payment is worth "+net.String()+" "+s.Unit+" after the mint's fee, and the request is for "+r.Amount.String()+".")
	}
	for _, p := range incoming.Proofs {
		if r.Lock != nil && !lock.Meets(p.Secret, *r.Lock) {
			return nil, fault.New(codeInvalidPayment, "The payment does not have the lock that the request demands.")
		}
	}
	return r, nil
}

// checkUnsettled refuses a second payment of a request for single use.
func (s *step) checkUnsettled(r *books.Requested) error {
	if earlier := s.books.EntryAt(r.PaidBy); r.SingleUse && earlier != nil && earlier.Status != books.Failed && earlier.RequestID == r.ID {
		return fault.New(codeInvalidPayment, "The request is for single use, and has been paid. This ecash is still its payer's.")
	}
	return nil
}

// unsettle makes a plain receipt of a payment that has come in only in part. A token that takes several
// swaps can have its few good proofs first.
func unsettle(e *books.Entry) { e.RequestID = "" }

// checkSettled refuses a receipt that has ended without settling its request.
func (s *step) checkSettled(receipt *books.Summary) error {
	if receipt.RequestID != "" {
		return nil
	}
	return fault.New(codeInvalidPayment, "Only "+receipt.Amount.String()+" "+s.Unit+" of the payment came in, since the rest is spent or was refused. The request is not paid.")
}
