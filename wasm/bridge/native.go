//go:build !wasip1

package bridge

import (
	"maps"

	"nutveil/sdk/auth"
	"nutveil/sdk/ecash"
	"nutveil/sdk/keyset"
	"nutveil/sdk/mint"
	"nutveil/sdk/token"
	"nutveil/sdk/wallet"
)

// Go programs can make these calls too. core.wasm leaves them out, since its JavaScript makes "step" and "permit" instead.
func init() {
	maps.Copy(calls, map[string]handler{
		"findQuoteKey":   handle(findQuoteKey),
		"needs":          handle(needs),
		"verify":         handle(verify),
		"acceptToken":    handle(acceptToken),
		"checkMemo":      handle(checkMemo),
		"checkStateBody": handle(checkStateBody),
		"parseKeysets":   handle(parseKeysets),
		"activeKeyset":   handle(activeKeyset),
		"keysPath":       handle(keysPath),
		"parseKeys":      handle(parseKeys),
		"checkOwner":     handle(checkOwner),
		"checkLimit":     handle(checkLimit),
		"quotePath":      handle(quotePath),
		"mintQuoteBody":  handle(mintQuoteBody),
		"meltQuoteBody":  handle(meltQuoteBody),
		"parseQuote":     handle(parseQuote),
		"select":         handle(selectForSend),
		"selectForMelt":  handle(selectForMelt),
		"planMint":       handle(planMint),
		"signMint":       handle(signMint),
		"planSwap":       handle(planSwap),
		"planMelt":       handle(planMelt),
		"outdated":       handle(outdated),
		"settle":         handle(settle),
		"review":         handle(review),
		"restoreBody":    handle(restoreBody),
		"probe":          handle(probe),
		"recover":        handle(recoverCoins),
	})
}

func needs(a *needsArgs) (auth.Needs, error) {
	return a.Rules.Needs(a.Method, a.Path)
}

type verifyArgs struct {
	Proofs      []ecash.Proof          `json:"proofs"`
	KeysByID    map[string]keyset.Keys `json:"keysById"`
	RequireDLEQ bool                   `json:"requireDleq"`
}

func verify(a *verifyArgs) (nothing, error) {
	return nil, ecash.Verify(a.Proofs, a.KeysByID, a.RequireDLEQ)
}

type acceptTokenArgs struct {
	Token token.Token  `json:"token"`
	Terms wallet.Terms `json:"terms"`
}

func acceptToken(a *acceptTokenArgs) (wallet.Incoming, error) {
	return wallet.Accept(a.Token, a.Terms)
}

func checkMemo(a *textArgs) (nothing, error) {
	return nil, token.CheckMemo(a.Text)
}

type checkStateBodyArgs struct {
	Proofs []ecash.Proof `json:"proofs"`
}

func checkStateBody(a *checkStateBodyArgs) (string, error) {
	return mint.CheckStateBody(a.Proofs), nil
}

type findQuoteKeyArgs struct {
	seeded
	Pubkey  string `json:"pubkey"`
	Counter uint64 `json:"counter"`
	Count   int    `json:"count"`
}

type keySearch struct {
	Counter uint64 `json:"counter"`
	Found   bool   `json:"found"`
}

func findQuoteKey(a *findQuoteKeyArgs) (keySearch, error) {
	counter, found, err := wallet.FindQuoteKey(a.Seed.keyring, a.Pubkey, a.Counter, a.Count)
	return keySearch{counter, found}, err
}
