package machine

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/creq"
	"nutveil/sdk/internal/lock"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/token"
)

// PayRequest is a Send that meets a payment request and is delivered to its payee. It gives the Operation.
type PayRequest struct {
	Text   string        `json:"text"`
	Amount amount.Amount `json:"amount,omitempty"`
	Memo   string        `json:"memo,omitempty"`
	// Fetch names the HTTP request that was answered with Text (NUT-24). The host then delivers the
	// token, which may be for MaxAmount at most, and reports with Delivered.
	Fetch     string        `json:"fetch,omitempty"`
	MaxAmount amount.Amount `json:"maxAmount,omitempty"`
	// Once names a payment that must not be made twice, even if the request is for many.
	Once string `json:"once,omitempty"`
	// MaxFee, if set, is what a preview has promised.
	MaxFee *amount.Amount `json:"maxFee,omitempty"`
	// Preview gives only the Preview.
	Preview bool `json:"preview,omitempty"`
	// Checked: the mint has been seen to enforce the lock.
	Checked bool `json:"checked,omitempty"`
}

// answerLife is how long a token that a server has spent is taken to be good for the answer that it owes.
const answerLife = day

func (j *PayRequest) run(s *step) (Result, error) {
	if s.task.Entry != "" {
		return resultOf(s.drive(s.task.Entry, Advance))
	}
	r, err := creq.Find(j.Text)
	if err != nil {
		return Result{}, err
	}
	order, parcel, err := j.orderFor(s, r)
	if err != nil {
		return Result{}, err
	}
	if j.Preview {
		return (&PreviewSend{order}).run(s)
	}
	// Both encodings of a request lead to one payment.
	text := wire.Body(r)
	link := "pay " + cmp.Or(j.Fetch, j.Once, text+" "+order.Amount.String())
	if r.SingleUse && r.ID != "" && j.Fetch == "" {
		link, s.draftPayment = "pay "+text, text
	}
	earlier := s.books.Linked(link)
	if j.Fetch != "" && earlier != nil && earlier.Parcel.Unanswered != "" && s.now < earlier.CreatedAt+answerLife {
		paid := earlier.Summary
		paid.Token = earlier.Parcel.Unanswered
		return Result{Operation: &paid}, nil
	}
	if earlier != nil && j.isRepeatOf(s, earlier, r) {
		s.hold(s.books.EntryKey(earlier.ID))
		if j.Fetch != "" && earlier.Stage == books.Handed {
			// Even if the server has spent it, only this token can bring its answer.
			return resultOf(earlier, nil)
		}
		if earlier.Status == books.Pending && earlier.Parcel != nil && earlier.Undelivered {
			earlier.Parcel.Tries, earlier.Parcel.Refused = 0, false
			s.commit(earlier)
		}
		return resultOf(s.drive(earlier.ID, Advance))
	}
	if err := j.checkUnpaid(s, earlier); err != nil {
		return Result{}, err
	}
	if order.Lock != nil && !j.Checked {
		if err := s.checkLock(*order.Lock, true); err != nil {
			return Result{}, err
		}
		j.Checked = true
	}
	return s.begin(books.Send, []string{link}, func(e *books.Entry) {
		e.Order, e.Parcel, e.Amount, e.Memo, e.RequestID = &order, parcel, order.Amount, j.Memo, r.ID
		e.Undelivered, e.MaxFee = parcel != nil, j.MaxFee
	})
}

// isRepeatOf reports whether the call stands for a payment that has been made or begun.
func (j *PayRequest) isRepeatOf(s *step, earlier *books.Entry, r creq.Request) bool {
	switch {
	case earlier.Status == books.Failed || earlier.Status == books.Reclaimed:
		return false
	case earlier.Status == books.Pending && (earlier.Ending != nil || s.isBeingReclaimed(earlier)):
		return false
	case j.Fetch != "":
		return earlier.Status == books.Pending && earlier.Undelivered && !earlier.Parcel.Refused && earlier.Order.Amount <= j.MaxAmount
	}
	return r.SingleUse && r.ID != "" || j.Once != "" || earlier.Status == books.Pending && earlier.Error != nil && (earlier.Stage != books.Handed || earlier.Undelivered)
}

// checkUnpaid refuses to make again what must be paid once, as long as the payee may get or keep the first payment.
func (j *PayRequest) checkUnpaid(s *step, earlier *books.Entry) error {
	if s.draftPayment == "" && j.Once == "" {
		return nil
	}
	if earlier != nil && earlier.Status == books.Pending {
		s.out.Operation, s.out.Pending = earlier.ID, earlier.ID
		return fault.New(codePending, "An earlier payment of this request is being taken back, and the payee may yet get it. Try again once that has ended.")
	}
	if other := s.books.Payment(s.draftPayment); other != nil && (other.Status == books.Pending || other.Status == books.Done) {
		s.out.Operation = other.ID
		return fault.New(codeInvoicePaid, "The request is for single use, and was paid at another mint. If that payment has not arrived, reclaim it first.")
	}
	return nil
}

func (j *PayRequest) orderFor(s *step, r creq.Request) (order books.Order, parcel *books.Parcel, err error) {
	if err := token.CheckMemo(j.Memo); err != nil {
		return order, nil, err
	}
	order = books.Order{IncludeFee: true, DLEQ: true, Compact: j.Fetch != ""}
	if order.Amount, err = j.amountFor(s, r); err != nil {
		return order, nil, err
	}
	if r.Lock != nil {
		order.Lock = &lock.Spec{Demanded: r.Lock}
	}
	if j.Fetch != "" {
		return order, &books.Parcel{}, nil
	}
	for _, t := range r.Transports {
		if t.Type == creq.Post && mayReach(t.Target, s.Mint) || t.Type != creq.Post && slices.Contains(s.Transports, t.Type) {
			return order, &books.Parcel{Transport: t}, nil
		}
	}
	if len(r.Transports) > 0 {
		return order, nil, fault.New(fault.Unsupported, "The request wants its payment by "+strconv.Quote(wire.Clip(r.Transports[0].Type, 20))+
			", which this wallet cannot do. A POST needs an https URL, and Nostr the option `transports`.")
	}
	return order, nil, nil
}

func (j *PayRequest) amountFor(s *step, r creq.Request) (amount.Amount, error) {
	isListed := s.isAmong(r.Mints)
	switch {
	case r.Unit != "" && !strings.EqualFold(r.Unit, s.Unit):
		return 0, fault.New(fault.WrongUnit, "The request is in "+strconv.Quote(wire.Clip(r.Unit, 40))+", but this wallet holds "+s.Unit+".")
	case len(r.Mints) > 0 && !r.MintsPreferred && !isListed:
		return 0, fault.New(fault.WrongMint, "The request takes ecash only of other mints, such as "+strconv.Quote(wire.Clip(r.Mints[0], 200))+".")
	case r.Amount == 0 && j.Amount == 0:
		return 0, fault.New(fault.InvalidAmount, "The request names no amount. Pass one as `amount`.")
	}
	var fees []amount.Amount
	for _, method := range r.Methods {
		if offerOf(s.Info).check(books.Melt, method.Name, s.Unit, 0) == nil {
			fees = append(fees, method.Fee)
		}
	}
	if len(r.Methods) > 0 && fees == nil {
		return 0, fault.New(fault.WrongMint, "The request takes ecash only of mints that can pay out by "+strconv.Quote(wire.Clip(r.Methods[0].Name, 20))+".")
	}
	var surcharge amount.Amount
	if fees != nil && !isListed {
		surcharge = slices.Min(fees)
	}
	asked := cmp.Or(r.Amount, j.Amount)
	due, err := amount.Sum(asked, surcharge)
	switch isStated := r.Amount > 0 && j.Amount > 0; {
	case err != nil:
		return 0, err
	case j.Fetch != "" && due > j.MaxAmount:
		return 0, fault.New(fault.LimitExceeded, "The server asks for "+due.String()+" "+s.Unit+", which is more than maxAmount. Nothing was paid.")
	case isStated && j.Amount >= due, j.Once != "" && r.Amount == 0:
		// A preview's amount has the surcharge in it.
		return j.Amount, nil
	case isStated && j.Amount != r.Amount, j.Fetch == "" && !j.Preview && surcharge > max(asked/10, 10):
		// A user who has seen only the request's amount has not agreed to much more.
		if r.Amount == 0 {
			return 0, fault.New(fault.InvalidAmount, "From this mint the payee adds "+surcharge.String()+" "+s.Unit+" to the amount. Pay from a mint that it lists, or by previewPay.")
		}
		return 0, fault.New(fault.InvalidAmount, "From this mint the request is for "+due.String()+" "+s.Unit+". To pay that, pass it as `amount`.")
	}
	return due, nil
}

// isAmong reports whether one of urls is this mint's, now or before it moved.
func (s *step) isAmong(urls []string) bool {
	return slices.ContainsFunc(urls, func(url string) bool {
		return slices.ContainsFunc(append([]string{s.Mint}, s.Former...), func(own string) bool { return spelling(own) == spelling(url) })
	})
}

// spelling is the same for the ways in which wallets write one mint's URL.
func spelling(url string) string {
	scheme, rest, _ := strings.Cut(strings.TrimSpace(url), "://")
	host, path, _ := strings.Cut(rest, "/")
	origin := strings.ToLower(scheme + "://" + host)
	if strings.HasPrefix(origin, "https") {
		origin = strings.TrimSuffix(origin, ":443")
	}
	return origin + "/" + strings.TrimRight(path, "/")
}
