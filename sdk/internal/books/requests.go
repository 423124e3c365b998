package books

import (
	"nutveil/sdk/internal/creq"
	"nutveil/sdk/wallet"
)

// Parcel is the way to a payee. Without a Type, the host sends the token with an HTTP request of the app's.
type Parcel struct {
	creq.Transport
	// Sent: a copy has left. Tries counts those since the app last asked.
	Sent    bool `json:"sent,omitempty"`
	Tries   int  `json:"tries,omitempty"`
	Refused bool `json:"refused,omitempty"`
	// Unanswered is a token that a server has spent without answering the HTTP request that it came with.
	Unanswered string `json:"unanswered,omitempty"`
}

// Requested is a payment request that this database has made. Like the seed, it spans all mints.
type Requested struct {
	creq.Request
	// PaidBy is the key of the entry that took its last payment.
	PaidBy string `json:"paidBy,omitempty"`
}

func requestKey(id string) string { return "request/" + wallet.Ref(id) }

// Requested returns nil if there is no such request.
func (b *Books) Requested(id string) *Requested { return load[Requested](b, requestKey(id)) }

// PutRequested stores one.
func (b *Books) PutRequested(r *Requested) { b.put(requestKey(r.ID), r) }

func paymentKey(name string) string { return "payment/" + wallet.Ref(name) }

// Payment returns the entry, at any mint, that last set out to pay someone else's request for single use, or nil.
func (b *Books) Payment(name string) *Entry {
	if key := load[string](b, paymentKey(name)); key != nil {
		return b.EntryAt(*key)
	}
	return nil
}

// PutPayment makes that the entry id.
func (b *Books) PutPayment(name, id string) { b.put(paymentKey(name), new(b.EntryKey(id))) }

// EntryAt returns an entry of any mint, for reading, or nil.
func (b *Books) EntryAt(key string) *Entry {
	if key == "" {
		return nil
	}
	return load[Entry](b, key)
}
