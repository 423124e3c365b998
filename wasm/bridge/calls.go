package bridge

// calls is every call, by name. To add one, write a function from a struct of arguments to a result,
// list it here and run `make generate`. scripts/tsgen says how Go types read in TypeScript.
var calls = map[string]handler{
	// keys.go
	"newMnemonic": handle(newMnemonic),
	"seed":        handle(seedOfMnemonic),
	"nostrKeys":   handle(nostrKeys),
	"quoteKey":    handle(quoteKey),
	"signQuote":   handle(signQuote),
	"linkingKey":  handle(linkingKey),

	// ecash.go
	"blind":       handle(blind),
	"unblind":     handle(unblind),
	"encodeToken": handle(encodeToken),
	"decodeToken": handle(decodeToken),

	// parse.go
	"parse":       handle(parse),
	"readCashuMe": handle(readCashuMe),

	// mint.go
	"parseInfo":   handle(parseInfo),
	"classify":    handle(classify),
	"parseStates": handle(parseStates),

	// auth.go
	"matchEndpoint":   handle(matchEndpoint),
	"parseAuthKeys":   handle(parseAuthKeys),
	"newBatch":        handle(newBatch),
	"openBatch":       handle(openBatch),
	"importBats":      handle(importBats),
	"exportBats":      handle(exportBats),
	"encodeBat":       handle(encodeBat),
	"decodeBat":       handle(decodeBat),
	"batStatesBody":   handle(batStatesBody),
	"spendBatBody":    handle(spendBatBody),
	"checkBatSpent":   handle(checkBatSpent),
	"challengePath":   handle(challengePath),
	"answerChallenge": handle(answerChallenge),
	"parseBearer":     handle(parseBearer),

	// access.go
	"permit":        handle(permit),
	"reviewPolicy":  handle(reviewPolicy),
	"afterRefusal":  handle(afterRefusal),
	"batTrial":      handle(batTrial),
	"planRefill":    handle(planRefill),
	"planQuiet":     handle(planQuiet),
	"pkceChallenge": handle(pkceChallenge),

	// wallet.go
	"step":          handle(step),
	"deriveAhead":   handle(deriveAhead),
	"prepareKeys":   handle(prepareKeys),
	"decodePayment": handle(decodePayment),
	"ref":           handle(ref),
}

type noArgs struct{}

type textArgs struct {
	Text string `json:"text"`
}

// nothing is the result of a call that only checks. It is written as null.
type nothing = *struct{}
