package machine

import (
	"errors"
	"slices"

	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/quirks"
)

const (
	codeAborted        fault.Code = "aborted"
	codeBATRefused     fault.Code = "bat-refused"
	codeInvoicePaid    fault.Code = "invoice-paid"
	codeNotFound       fault.Code = "not-found"
	codePending        fault.Code = "operation-pending"
	codeQuoteExpired   fault.Code = "quote-expired"
	codeQuoteSignature fault.Code = "quote-signature-refused"
	codeTimeout        fault.Code = "timeout"
	codeTokenSpent     fault.Code = "token-spent"
)

// The endings that the wallet itself gives an operation.
var (
	errCancelled     = fault.New("cancelled", "The operation was given up. Its unspent ecash is back.")
	errPaymentFailed = fault.New("payment-failed", "The payment did not go through, and its ecash is back. Try again with a new quote.")
	errPaymentLapsed = fault.New(codeQuoteExpired, "The quote expired before the payment could start, and nothing was paid. Create a new quote.")
	errFeeRisen      = fault.New(codeQuoteExpired, "The balance or the mint's fees have changed, so this could now cost more than the preview's maxFee. The payee was not paid. Preview it again.")
	errQuoteIssued   = fault.New("quote-issued", "The ecash for this quote was issued earlier. If that was to this mnemonic, restore() finds it.")
	errQuoteExpired  = fault.New(codeQuoteExpired, "The invoice expired unpaid. Create a new quote.")
	errInvoicePaid   = fault.New(codeInvoicePaid, "The invoice was paid from elsewhere. Nothing was spent here.")
	errTokenSpent    = fault.New(codeTokenSpent, "The token is already spent, in whole or in part.")
)

var (
	errInUse           = fault.New(codePending, "The mint says that this ecash is in use. The wallet will look again later.")
	errPayingElsewhere = fault.New(codePending, "Some of the ecash is in a payment that is under way. Import the file again once that has ended.")
	errKeptRefused     = fault.New(codePending, "The mint refused several attempts in a row. The wallet will try again later.")
	errNoOperation     = fault.New(codeNotFound, "This wallet has no operation with that id. Take one from history().")
	errNoJob           = fault.New(fault.InvalidArgument, "A step needs a job, or the task of the step before.")
	errNoSeed          = fault.New(fault.InvalidArgument, "This job needs the wallet's seed.")
)

func failureOf(err error) *books.Failure {
	if failure, ok := errors.AsType[*books.Failure](err); ok {
		return failure
	}
	if named, ok := errors.AsType[*fault.Error](err); ok {
		return &books.Failure{Code: named.Code, Message: named.Message}
	}
	return &books.Failure{Code: fault.Internal, Message: "The core failed. Please report this."}
}

func hasCode(err error, codes ...fault.Code) bool { return slices.Contains(codes, fault.CodeOf(err)) }

// isTransient: the request may or may not have run, and the same one may pass later.
func isTransient(err error) bool {
	return hasCode(err, "network-error", "request-blocked", codeTimeout, "mint-unavailable")
}

// isBlocked: nothing but the user or the app can get the request through.
func isBlocked(err error) bool {
	return hasCode(err, "login-required", "bat-required", "key-login-required", "policy-changed")
}

// refused is a refusal as an error.
type refused struct{ *quirks.Refusal }

func (r refused) Error() string { return r.Message }

// Unwrap never says that a token is spent, since only its state can.
func (r refused) Unwrap() error {
	failure := &books.Failure{Code: r.Code, Message: r.Message, Status: r.Status, MintCode: r.MintCode, Detail: r.Detail}
	switch {
	case r.ofUsedBAT():
		failure.Code, failure.Message = codeBATRefused, "The mint refused several blind auth tokens in a row as used, as it does when a browser's profile was copied. Try again, or log out and in again for new ones."
	case r.Code == codeTokenSpent:
		failure.Code, failure.Message = quirks.Refused, "The mint refused the ecash as spent, but says that it is not. Try again later."
	}
	return failure
}

// as gives the refusal the code and message of err.
func (r refused) as(err error) error {
	failure, named := failureOf(r), failureOf(err)
	failure.Code, failure.Message = named.Code, named.Message
	return failure
}

// ofUsedBAT holds for a request whose inputs are unspent, or that has none: cdk has one code for both.
func (r refused) ofUsedBAT() bool { return r.Code == codeTokenSpent && r.Remedy == quirks.DoubtBAT }

// atTheDoor: it says nothing about the request, which can wait.
func (r refused) atTheDoor() bool {
	return slices.Contains([]quirks.Remedy{quirks.RenewCAT, quirks.RenewBearer, quirks.Wait}, r.Remedy) ||
		r.Code == "cat-required" || r.Code == "bat-required"
}

// masked: the mint gives one code for a bad BAT and for everything else.
func (r refused) masked() bool { return r.Code == codeBATRefused && r.Remedy == quirks.DoubtBAT }

// mayPassLater: another copy of the request, with another BAT or at another time, may not be refused.
func (r refused) mayPassLater() bool {
	return r.Remedy == quirks.DoubtBAT || r.Remedy == quirks.ReplaceBAT || r.MaybeOutputs
}

// isFinalRefusal: the mint has read a question, and will not answer it.
func isFinalRefusal(err error) bool {
	r, ok := errors.AsType[refused](err)
	return ok && (r.Remedy == "" || r.Remedy == quirks.DoubtBAT && !r.ofUsedBAT())
}
