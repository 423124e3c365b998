package machine

import (
	"slices"
	"strconv"

	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/creq"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/token"
)

// A token for a payment request is handed over like any other, and then delivered. Until the payee
// has spent it, it can be reclaimed. Delivering it twice does no harm, since it is the same ecash.

const (
	deliveryTopic = "deliver"
	// maxDeliveries bounds the wallet's own tries, over about a quarter of an hour.
	maxDeliveries = 8
	firstFailure  = 400
	firstOutage   = 500
)

func payeeRefused(status int) error {
	return &books.Failure{Code: fault.PayeeRefused, Status: status, Message: "The payee answered with HTTP status " + strconv.Itoa(status) + "."}
}

// mayReach keeps a pasted text from reaching the servers of this device or its network, unless one of the mints is as near.
func mayReach(target string, mints ...string) bool {
	reach, isSecure := wire.SecureURL(target)
	return isSecure && (reach < wire.Private || slices.ContainsFunc(mints, func(url string) bool {
		mintReach, _ := wire.SecureURL(url)
		return reach <= mintReach
	}))
}

// awaitsDelivery is false for a token that the host delivers.
func awaitsDelivery(e *books.Entry) bool {
	return e.Stage == books.Handed && e.Undelivered && e.Parcel.Type != "" && !e.Parcel.Refused && e.Parcel.Tries < maxDeliveries
}

func (s *step) isBeingReclaimed(send *books.Entry) bool {
	reclaim := s.books.Linked(reclaimLink(send.ID))
	return reclaim != nil && reclaim.Status == books.Pending
}

func (s *step) deliver(e *books.Entry) error {
	event := s.answer(deliveryTopic)
	if event == nil {
		if s.isBeingReclaimed(e) {
			s.task.Tries.Deliveries++
			return nil
		}
		// A payee that has it already would refuse it. If the mint cannot tell, it is sent all the same.
		if e.Parcel.Sent && !s.task.Notes.Looked {
			if _ = lookAtToken(s, e); e.Stage != books.Handed {
				return nil
			}
			s.task.Notes.Looked = true
		}
		e.Parcel.Tries, e.Parcel.Sent = e.Parcel.Tries+1, true
		s.commit(e)
		payload := creq.Payload{ID: e.RequestID, Token: token.Token{Mint: s.Mint, Unit: s.Unit, Memo: e.Memo, Proofs: e.Held}}.Encode()
		s.out.Send = &Call{URL: e.Parcel.Target, Body: payload}
		if e.Parcel.Type != creq.Post {
			s.out.Send.Via = &e.Parcel.Transport
		}
		s.suspend(deliveryTopic)
	}
	s.task.Tries.Deliveries++
	switch {
	case event.Kind != Replied:
		return event.Failure
	case event.Status < firstFailure:
		e.Undelivered = false
		s.move(e)
		return nil
	}
	// 408 and 429 invite another try.
	e.Parcel.Refused = event.Status < firstOutage && event.Status != 408 && event.Status != 429
	s.commit(e)
	return payeeRefused(event.Status)
}

// Delivered is the host's report on a token that it has sent with an HTTP request. If the server has
// refused the payment, it is taken back. It gives the Operation.
type Delivered struct {
	ID     string `json:"id"`
	Status int    `json:"status"`
}

func (j *Delivered) run(s *step) (Result, error) {
	e := s.books.Entry(j.ID)
	if e == nil || e.Parcel == nil {
		return Result{}, fault.New(fault.InvalidArgument, "That operation pays no request.")
	}
	// After an outage the same request takes the same token.
	if j.Status >= firstOutage || j.Status == 408 || j.Status == 429 {
		return Result{Operation: &e.Summary}, nil
	}
	if e.Parcel.Unanswered != "" {
		e.Parcel.Unanswered = ""
		s.save(e)
		s.books.Keep()
	}
	if e.Stage != books.Handed {
		return Result{Operation: &e.Summary}, nil
	}
	if e.Undelivered && !e.Parcel.Refused {
		e.Undelivered, e.Parcel.Refused = j.Status >= firstFailure, j.Status >= firstFailure
		s.save(e)
		s.books.Keep()
	}
	if e.Parcel.Refused {
		// It fails if the server has spent the token or it is locked, and the history then says so.
		_, _ = s.run("reclaim", Job{Reclaim: &Reclaim{ID: j.ID}})
	}
	return Result{Operation: &e.Summary}, nil
}
