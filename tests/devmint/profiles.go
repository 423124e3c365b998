package devmint

import "maps"

// A profile is how one mint implementation departs from the NUTs. docs/mints.md has the observations.
type profile struct {
	version       string
	keysetVersion string
	nut20         string
	paths         pathStyle
	refusals      map[*refusal]refusal

	externalBATs        bool // serves the checkstate and spend routes for BATs
	burnsOnFailure      bool // a BAT is spent before the request is looked at
	blamesBAT           bool // every failure on a BAT-protected route is reported as a refused BAT
	cacheBeforeAuth     bool // a NUT-19 replay needs no credential and burns none
	hidesAuthFee        bool // the auth keyset id hashes a fee that is published as null
	quoteAmounts        bool // mint quotes have amount_paid and amount_issued
	refusesUnlockedSign bool // a signature on a quote without a pubkey is an error
}

var nutshellBATFailed = refusal{400, 81002, "Blind authentication failed"}

var nutshellRefusals = map[*refusal]refusal{
	errMalformed:    {422, noCode, "Unprocessable request"},
	errCATMissing:   {400, 0, "Missing clear auth token."},
	errCATRefused:   {400, 80002, "Clear authentication failed"},
	errBATMissing:   {400, 0, "Missing blind auth token."},
	errBATMalformed: nutshellBATFailed,
	errBATKeyset:    nutshellBATFailed,
	errBATExpired:   nutshellBATFailed,
	errBATSignature: nutshellBATFailed,
	errBATSpent:     nutshellBATFailed,
	errManyBATs:     {400, 81003, "Too many outputs"},
	errBATRate:      {400, 81004, "Blind auth rate limit exceeded"},
}

var profiles = map[string]profile{
	"spec": {
		version: "devmint/1", keysetVersion: "01", nut20: "v1", paths: wildcardPaths,
		externalBATs: true,
	},
	"nutshell": {
		version: "Nutshell/0.21.0", keysetVersion: "01", nut20: "both", paths: wildcardPaths,
		blamesBAT: true, hidesAuthFee: true, quoteAmounts: true,
		refusals: nutshellRefusals,
	},
	"nutshell-legacy": {
		version: "Nutshell/0.17.0", keysetVersion: "00", nut20: "legacy", paths: anchoredRegexpPaths,
		blamesBAT: true,
		refusals: extend(nutshellRefusals, map[*refusal]refusal{
			errSigned:         {400, 10002, "Outputs have already been signed before"},
			errInactiveKeyset: {400, 11000, "Keyset id inactive"},
		}),
	},
	"cdk": {
		version: "cdk-mintd/0.18.3", keysetVersion: "01", nut20: "both", paths: literalPaths,
		burnsOnFailure: true, cacheBeforeAuth: true, quoteAmounts: true, refusesUnlockedSign: true,
		refusals: map[*refusal]refusal{
			errMalformed:    {422, plainText, "Unprocessable request"},
			errBATMalformed: {400, plainText, "Invalid Blind-auth header value"},
			errBATKeyset:    *errUnknownKeyset,
			errBATExpired:   *errExpiredKeyset,
			errBATSignature: *errBadProof,
			errBATSpent:     *errSpent,
			errManyBATs:     *errOutsideLimit,
		},
	},
	"nutmix": {
		version: "nutmix/0.6.0", keysetVersion: "00", nut20: "legacy", paths: looseRegexpPaths,
		burnsOnFailure: true,
		refusals: map[*refusal]refusal{
			errCATMissing:     {401, 30001, errCATMissing.detail},
			errBATMissing:     {401, 31001, errBATMissing.detail},
			errQuoteSignature: {400, 99999, "Unknown error"},
		},
	},
}

func extend(base, more map[*refusal]refusal) map[*refusal]refusal {
	all := maps.Clone(base)
	maps.Copy(all, more)
	return all
}

func (p profile) spell(reason *refusal) refusal {
	if own, differs := p.refusals[reason]; differs {
		return own
	}
	return *reason
}
