package devmint

// A refusal is one reason to turn a request down, as the NUTs word it. Profiles respell it.
type refusal struct {
	status int
	code   int // or noCode, plainText or wholeJSON
	detail string
}

const (
	noCode    = -1 // JSON with a detail only
	plainText = -2 // the detail alone, not JSON
	wholeJSON = -3 // the detail is the body
)

func (r *refusal) Error() string { return r.detail }

// isFromFramework reports whether a real mint's web framework gives this answer before the route runs.
func (r refusal) isFromFramework() bool { return r.code < 0 }

var (
	errNotFound     = &refusal{404, noCode, "Not Found"}
	errMalformed    = &refusal{400, 10000, "Malformed request"}
	errBadProof     = &refusal{400, 10001, "Proof verification failed"}
	errLocked       = &refusal{400, 20008, "Witness does not meet the spending condition"}
	errSpent        = &refusal{400, 11001, "Proofs already spent"}
	errPending      = &refusal{400, 11002, "Proofs are pending"}
	errSigned       = &refusal{400, 11003, "Outputs already signed"}
	errOutputsHeld  = &refusal{400, 11004, "Outputs are pending"}
	errUnbalanced   = &refusal{400, 11005, "Transaction is not balanced"}
	errOutsideLimit = &refusal{400, 11006, "Amount outside of limit range"}
	errInputTwice   = &refusal{400, 11007, "Duplicate inputs provided"}
	errOutputTwice  = &refusal{400, 11008, "Duplicate outputs provided"}
	errMixedUnits   = &refusal{400, 11009, "Inputs or outputs of multiple units"}
	errOtherUnit    = &refusal{400, 11010, "Inputs and outputs not of same unit"}
	errAmountless   = &refusal{400, 11011, "Amountless invoice is not supported"}
	errUnknownUnit  = &refusal{400, 11013, "Unit in request is not supported"}
	errNoAmount     = &refusal{400, 11011, "An amount is needed to pay this request"}
	errOtherAmount  = &refusal{400, 11012, "Amount in request does not equal invoice"}
	errQuoteTwice   = &refusal{400, 11016, "Duplicate quote IDs provided"}
	errBatchSize    = &refusal{400, 11017, "Max batch size exceeded"}
	errMixedKeysets = &refusal{400, 11000, "outputs have different keyset ids."}

	// cdk has other codes for these in a mint or a melt than in a swap.
	errSignedForQuote = &refusal{400, 11003, "Outputs already signed"}
	errHeldForQuote   = &refusal{400, 11004, "Outputs are pending"}

	errRequestRate     = &refusal{429, noCode, "Rate limit exceeded."}
	errTransactionRate = &refusal{429, noCode, "Rate limit exceeded."}

	errUnknownKeyset  = &refusal{400, 12001, "Keyset is not known"}
	errInactiveKeyset = &refusal{400, 12002, "Keyset is inactive, cannot sign messages"}
	errExpiredKeyset  = &refusal{400, 12003, "Keyset has expired"}

	errUnknownQuote   = &refusal{400, 20000, "Quote not found"}
	errBadInvoice     = &refusal{400, 20000, "Invalid bolt11 invoice"}
	errUnpaid         = &refusal{400, 20001, "Quote request is not paid"}
	errIssued         = &refusal{400, 20002, "Quote has already been issued"}
	errMintDisabled   = &refusal{400, 20003, "Minting is disabled"}
	errMeltDisabled   = &refusal{400, 20003, "Melting is disabled"}
	errPaymentFailed  = &refusal{400, 20004, "Lightning payment failed"}
	errQuotePending   = &refusal{400, 20005, "Quote is pending"}
	errInvoicePending = &refusal{400, 20005, "Quote is pending"} // under another quote
	errStillPending   = &refusal{400, 20005, "Timed out waiting for pending melt to complete"}
	errQuotePaid      = &refusal{400, 20006, "Invoice already paid"}
	errInvoicePaid    = &refusal{400, 20006, "Invoice already paid"} // under another quote
	errQuoteExpired   = &refusal{400, 20007, "Quote is expired"}
	errQuoteSignature = &refusal{400, 20008, "Signature for mint request invalid"}
	errQuotePubkey    = &refusal{400, 20009, "Pubkey required for mint quote"}

	// The NUTs give these no codes.
	errBadOffer    = &refusal{400, 20000, "Invalid bolt12 offer"}
	errBadAddress  = &refusal{400, 20000, "Invalid address"}
	errOtherMethod = &refusal{400, 20000, "Quote is of another payment method"}
	errNoParts     = &refusal{400, 20000, "Multi-path payments are not supported"}
	errOwnPart     = &refusal{400, 20000, "The mint cannot pay a part of its own invoice"}
	errFeeIndex    = &refusal{400, 20000, "fee_index is not among the quote's fee_options"}
	errFeeChoice   = &refusal{400, 20000, "fee_index is missing, or not the one selected"}

	errCATMissing = &refusal{400, 30001, "Endpoint requires clear auth"}
	errCATRefused = &refusal{400, 30002, "Clear authentication failed"}

	errBATMissing   = &refusal{400, 31001, "Endpoint requires blind auth"}
	errBATMalformed = &refusal{400, 31002, "Blind authentication failed"}
	errBATKeyset    = &refusal{400, 31002, "Blind authentication failed"}
	errBATExpired   = &refusal{400, 31002, "Blind authentication failed"}
	errBATSignature = &refusal{400, 31002, "Blind authentication failed"}
	errBATSpent     = &refusal{400, 31002, "Blind authentication failed"}
	errManyBATs     = &refusal{400, 31003, "Maximum BAT mint amount exceeded"}
	errBATRate      = &refusal{400, 31004, "BAT mint rate limit exceeded"}

	// The key-login drafts give no codes.
	errBearerMissing = &refusal{401, noCode, "Bearer token required"}
	errBearerRefused = &refusal{401, noCode, "Bearer token is unknown or expired"}
	errBearerPurpose = &refusal{401, noCode, "Bearer token is for another action"}
	errChallenge     = &refusal{401, noCode, "Challenge is unknown, used, expired or wrongly signed"}
	errUnregistered  = &refusal{401, noCode, "Key is not registered"}
	errRegistration  = &refusal{401, noCode, "Registration is closed"}
)
