package devmint

import "maps"

// A profile is how one mint implementation departs from the NUTs.
// docs/contributing/mint-differences.md has the observations.
type profile struct {
	version              string
	keysetVersion        string
	nut20                string
	paths                pathStyle
	refusals             map[*refusal]refusal
	maxItems             int
	cacheTTL             int64 // seconds for which NUT-19 replays; 0 is for ever
	tooLong              func(*request, []list) *refusal
	swapOrder, meltOrder []check

	// Defaults of the options with these names.
	stateReplies, failedMelt, retiredChange string

	externalBATs        bool // serves the checkstate and spend routes for BATs
	burnsOnFailure      bool // a BAT is spent although its request fails
	burnsOnMalformed    bool // a BAT is spent although its request cannot be parsed
	blamesBAT           bool // every other failure on a BAT-protected route is reported as a refused BAT
	needsPadding        bool // a BAT without its base64 padding is malformed
	nut19               bool
	swapCacheFirst      bool // a replayed swap needs no credential and burns none
	hidesAuthFee        bool // the auth keyset id hashes a fee that is published as null
	hashesZeroExpiry    bool // a rotated keyset has a final_expiry of 0, which goes into its id
	quoteAmounts        bool // mint quotes have amount_paid and amount_issued
	nullQuoteExpiry     bool // a mint quote has no expiry when it is checked
	pendingIsError      bool // a melt that stays pending gets 20005 unless it set prefer_async
	outputsBeforeQuote  bool // a repeated mint request is refused for its outputs, not its quote
	refusesUnlockedSign bool // a signature on a quote without a pubkey is an error
	keysetBeforeQuote   bool // a mint request is refused for a retired keyset before its quote is looked at
	oneOutputKeyset     bool // all outputs of a request must be of one keyset
	enforcesExpiry      bool // final_expiry is more than published
	publishesMaxItems   bool // the info has max_array_length
	exposesDate         bool // a page on another origin can read the Date header
	roundsDown          bool // a melt quote leaves out an invoice's fraction of a sat
	countsOverpayment   bool // what is paid beyond a mint quote's amount goes into amount_paid
	quotesOpenOnly      bool // an invoice that is paid or pending gets no new melt quote
	silentOnUnseen      bool // a subscription gets no first notice for a proof that the mint has never seen
	paysTwice           bool // each quote for one invoice can be melted
	errorField          bool // a refusal's text is in `error`, not `detail`
	refusesTwice        bool // a refused credential gets two JSON values, and its request may have run
	oldLocks            bool // SIG_ALL has the old message, a locktime closes the main path, and each input of a hash lock needs some preimage
	typedWitnesses      bool // a witness of the wrong kind, on a plain proof or with a key's second signature is refused
}

var nutshellRefusals = map[*refusal]refusal{
	errMalformed:      {422, noCode, "Unprocessable request"},
	errUnknownQuote:   {400, 0, "quote not found"},
	errSpent:          {400, 11001, "proofs already spent"},
	errPending:        {400, 11002, "proofs are pending"},
	errSigned:         {400, 11003, "outputs already signed"},
	errSignedForQuote: {400, 11003, "outputs already signed"},
	errOutputsHeld:    {400, 11004, "outputs are pending"},
	errHeldForQuote:   {400, 11004, "outputs are pending"},
	errInactiveKeyset: {400, 12002, "keyset is inactive, cannot sign messages"},
	errUnpaid:         {400, 20001, "quote not paid"},
	errQuoteExpired:   {400, 20001, "quote not paid"},
	errMintDisabled:   {400, 20003, "Minting with bolt11 is disabled."},
	errMeltDisabled:   {400, 10000, "Melting with bol11 is disabled."},
	errQuotePending:   {400, 20005, "melt quote is not unpaid: pending"},
	errQuotePaid:      {400, 20006, "melt quote is not unpaid: paid"},
	errInvoicePending: {400, 20005, "Melt quote already paid or pending."},
	errInvoicePaid:    {400, 20006, "Melt quote already paid or pending."},
	errNoParts:        {400, 11000, "backend does not support mpp."},
	errOwnPart:        {400, 11000, "internal mpp not allowed."},
	errLocked:         withCode(errLocked, 11000),
	errUnbalanced:     withCode(errUnbalanced, 11000),
	errCATMissing:     {400, 0, "Missing clear auth token."},
	errBATMissing:     {400, 0, "Missing blind auth token."},
}

var cdkSpent = refusal{400, 11001, "Token Already Spent"}

var profiles = map[string]*profile{
	"spec": {
		version: "devmint/1", keysetVersion: "01", nut20: "v1", paths: wildcardPaths,
		externalBATs: true, enforcesExpiry: true, exposesDate: true,
		tooLong: tooLongByCode, swapOrder: specSwapOrder, meltOrder: specMeltOrder,
	},
	"nutshell": {
		version: "Nutshell/0.21.0", keysetVersion: "01", nut20: "both", paths: wildcardPaths, maxItems: 1000,
		blamesBAT: true, burnsOnMalformed: true, nullQuoteExpiry: true, outputsBeforeQuote: true,
		hidesAuthFee: true, hashesZeroExpiry: true, quoteAmounts: true,
		keysetBeforeQuote: true, oneOutputKeyset: true, exposesDate: true, publishesMaxItems: true, quotesOpenOnly: true,
		retiredChange: "stuck", tooLong: tooLongByPydantic2, swapOrder: nutshellSwapOrder, meltOrder: nutshellMeltOrder,
		refusals: nutshellRefusals,
	},
	"nutshell-legacy": {
		version: "Nutshell/0.17.0", keysetVersion: "00", nut20: "legacy", paths: anchoredRegexpPaths, maxItems: 1000,
		blamesBAT: true, burnsOnMalformed: true, nullQuoteExpiry: true, outputsBeforeQuote: true,
		needsPadding: true, oldLocks: true, keysetBeforeQuote: true, oneOutputKeyset: true, exposesDate: true,
		tooLong: tooLongByPydantic1, swapOrder: nutshellSwapOrder, meltOrder: nutshellMeltOrder,
		refusals: recode(nutshellRefusals, map[int][]*refusal{
			10002: {errSigned, errSignedForQuote},
			10003: {errBadProof},
			11000: {errInactiveKeyset, errPending, errIssued, errQuotePaid, errInvoicePaid},
			80002: {errCATRefused},
			81002: {errBATMalformed, errBATKeyset, errBATExpired, errBATSignature, errBATSpent},
			81003: {errManyBATs},
			81004: {errBATRate},
		}),
	},
	"cdk": {
		version: "cdk-mintd/0.18.3", keysetVersion: "01", nut20: "both", paths: literalPaths, maxItems: 1000,
		burnsOnFailure: true, nut19: true, swapCacheFirst: true, quoteAmounts: true, refusesUnlockedSign: true,
		pendingIsError: true, cacheTTL: 60, keysetBeforeQuote: true, enforcesExpiry: true, publishesMaxItems: true,
		roundsDown: true, countsOverpayment: true, typedWitnesses: true, silentOnUnseen: true,
		retiredChange: "lost", tooLong: tooLongByCode, swapOrder: cdkSwapOrder, meltOrder: cdkMeltOrder,
		refusals: map[*refusal]refusal{
			errMalformed:      {422, plainText, "Unprocessable request"},
			errSpent:          cdkSpent,
			errPending:        {400, 11002, "Token Pending"},
			errSigned:         {400, 11008, "Duplicate outputs"},
			errOutputsHeld:    {400, 11008, "Duplicate outputs"},
			errSignedForQuote: {400, 20006, "Invoice already paid or pending"},
			errHeldForQuote:   {400, 20006, "Invoice already paid or pending"},
			errInactiveKeyset: {400, 12002, "Inactive Keyset"},
			errUnknownQuote:   {400, 50000, "Unknown quote"},
			errUnpaid:         {400, 20001, "Quote not paid"},
			errQuoteExpired:   {400, 20001, "Quote not paid"},
			errQuotePending:   {400, 20005, "Quote pending"},
			errInvoicePending: {400, 20005, "Quote pending"},
			errQuotePaid:      {400, 20006, "Quote is already paid"},
			errInvoicePaid:    {400, 20006, "Invoice already paid."},
			errNoAmount:       {400, 50000, "Unknown invoice amount"},
			errOtherAmount:    {400, 50000, "Amount is not what is expected"},
			errBadOffer:       {400, 50000, "Could not parse bolt12"},
			errBadAddress:     {400, 50000, "Invalid payment request"},
			errOtherMethod:    {400, 50000, "Invalid payment method"},
			errNoParts:        {400, 50000, "Multi-Part payment is not supported"},
			errOwnPart:        {400, 50000, "Multi-Part Internal Melt Quotes are not supported"},
			errFeeIndex:       {400, 50000, "Onchain melt request fee_index not found in quote fee_options"},
			errFeeChoice:      {400, 50000, "Invalid payment request"},
			errBATMalformed:   {400, plainText, "Invalid Blind-auth header value"},
			errBATKeyset:      *errUnknownKeyset,
			errBATExpired:     *errExpiredKeyset,
			errBATSignature:   *errBadProof,
			errBATSpent:       cdkSpent,
			errManyBATs:       *errOutsideLimit,
		},
	},
	"nutmix": {
		version: "nutmix/0.6.0", keysetVersion: "01", nut20: "legacy", paths: looseRegexpPaths,
		burnsOnFailure: true, burnsOnMalformed: true, roundsDown: true, paysTwice: true, errorField: true, refusesTwice: true,
		stateReplies: "spread", failedMelt: "unpaid", tooLong: tooLongByCode, swapOrder: specSwapOrder, meltOrder: specMeltOrder,
		refusals: map[*refusal]refusal{
			errCATMissing:     {401, 30001, errCATMissing.detail},
			errBATMissing:     {401, 31001, errBATMissing.detail},
			errQuoteSignature: {400, 99999, "Unknown error"},
			errUnknownQuote:   {400, 99999, "Unknown error"},
			errQuoteExpired:   *errUnpaid,
		},
	},
}

func withCode(reason *refusal, code int) refusal { return refusal{reason.status, code, reason.detail} }

func recode(base map[*refusal]refusal, reasonsByCode map[int][]*refusal) map[*refusal]refusal {
	all := maps.Clone(base)
	for code, reasons := range reasonsByCode {
		for _, reason := range reasons {
			all[reason] = withCode(reason, code)
		}
	}
	return all
}

func (p *profile) spell(reason *refusal) refusal {
	if own, differs := p.refusals[reason]; differs {
		return own
	}
	return *reason
}
