package devmint

import "maps"

// A profile is how one mint implementation departs from the NUTs. docs/mints.md has the observations.
type profile struct {
	version       string
	keysetVersion string
	nut20         string
	paths         pathStyle
	refusals      map[*refusal]refusal
	maxItems      int
	cacheTTL      int64 // seconds for which NUT-19 replays; 0 is for ever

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
}

var nutshellRefusals = map[*refusal]refusal{
	errMalformed:    {422, noCode, "Unprocessable request"},
	errManyInputs:   {422, noCode, "List is too long"},
	errManyOutputs:  {422, noCode, "List is too long"},
	errUnknownQuote: withCode(errUnknownQuote, 0),
	errUnbalanced:   withCode(errUnbalanced, 11000),
	errCATMissing:   {400, 0, "Missing clear auth token."},
	errBATMissing:   {400, 0, "Missing blind auth token."},
}

var profiles = map[string]profile{
	"spec": {
		version: "devmint/1", keysetVersion: "01", nut20: "v1", paths: wildcardPaths,
		externalBATs: true,
	},
	"nutshell": {
		version: "Nutshell/0.21.0", keysetVersion: "01", nut20: "both", paths: wildcardPaths, maxItems: 1000,
		blamesBAT: true, burnsOnMalformed: true, nullQuoteExpiry: true, outputsBeforeQuote: true,
		hidesAuthFee: true, hashesZeroExpiry: true, quoteAmounts: true,
		refusals: nutshellRefusals,
	},
	"nutshell-legacy": {
		version: "Nutshell/0.17.0", keysetVersion: "00", nut20: "legacy", paths: anchoredRegexpPaths, maxItems: 1000,
		blamesBAT: true, burnsOnMalformed: true, nullQuoteExpiry: true, outputsBeforeQuote: true,
		needsPadding: true,
		refusals: recode(nutshellRefusals, map[int][]*refusal{
			10002: {errSigned, errSignedForQuote},
			10003: {errBadProof},
			11000: {errInactiveKeyset, errPending, errIssued, errInvoicePaid},
			80002: {errCATRefused},
			81002: {errBATMalformed, errBATKeyset, errBATExpired, errBATSignature, errBATSpent},
			81003: {errManyBATs},
			81004: {errBATRate},
		}),
	},
	"cdk": {
		version: "cdk-mintd/0.18.3", keysetVersion: "01", nut20: "both", paths: literalPaths, maxItems: 1000,
		burnsOnFailure: true, nut19: true, swapCacheFirst: true, quoteAmounts: true, refusesUnlockedSign: true,
		pendingIsError: true, cacheTTL: 60,
		refusals: map[*refusal]refusal{
			errMalformed:      {422, plainText, "Unprocessable request"},
			errSigned:         *errOutputTwice,
			errSignedForQuote: *errInvoicePaid,
			errUnknownQuote:   withCode(errUnknownQuote, 50000),
			errBATMalformed:   {400, plainText, "Invalid Blind-auth header value"},
			errBATKeyset:      *errUnknownKeyset,
			errBATExpired:     *errExpiredKeyset,
			errBATSignature:   *errBadProof,
			errBATSpent:       *errSpent,
			errManyBATs:       *errOutsideLimit,
		},
	},
	"nutmix": {
		version: "nutmix/0.6.0", keysetVersion: "00", nut20: "legacy", paths: looseRegexpPaths,
		burnsOnFailure: true, burnsOnMalformed: true,
		refusals: map[*refusal]refusal{
			errCATMissing:     {401, 30001, errCATMissing.detail},
			errBATMissing:     {401, 31001, errBATMissing.detail},
			errQuoteSignature: {400, 99999, "Unknown error"},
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

func (p profile) spell(reason *refusal) refusal {
	if own, differs := p.refusals[reason]; differs {
		return own
	}
	return *reason
}
