//go:build !wasip1

package bridge

import (
	"nutveil/sdk/amount"
	"nutveil/sdk/ecash"
	"nutveil/sdk/keys"
	"nutveil/sdk/keyset"
	"nutveil/sdk/mint"
	"nutveil/sdk/wallet"
)

type selecting struct {
	Piles []wallet.Pile `json:"piles"`
	Terms wallet.Terms  `json:"terms"`
	Now   int64         `json:"now"`
}

type selectArgs struct {
	selecting
	Amount  amount.Amount  `json:"amount"`
	Purpose wallet.Purpose `json:"purpose"`
}

func selectForSend(a *selectArgs) (wallet.Selection, error) {
	return wallet.Select(a.Piles, a.Terms, a.Amount, a.Purpose, a.Now)
}

type selectForMeltArgs struct {
	selecting
	Quote  mint.Quote `json:"quote"`
	Change bool       `json:"change"`
}

func selectForMelt(a *selectForMeltArgs) (wallet.Selection, error) {
	return wallet.SelectForMelt(a.Piles, a.Terms, a.Quote, a.Change, a.Now)
}

type planning struct {
	seeded
	Counter uint64        `json:"counter"`
	Terms   wallet.Terms  `json:"terms"`
	Piles   []wallet.Pile `json:"piles"`
}

func (p *planning) planner() wallet.Planner {
	return wallet.Planner{Terms: p.Terms, Piles: p.Piles, Keyring: p.Seed.keyring, Counter: p.Counter}
}

type planMintArgs struct {
	planning
	Quote mint.Quote `json:"quote"`
}

func planMint(a *planMintArgs) (wallet.Plan, error) {
	return a.planner().Mint(a.Quote)
}

type signMintArgs struct {
	seeded
	Plan       wallet.Plan      `json:"plan"`
	Quote      mint.Quote       `json:"quote"`
	KeyCounter uint64           `json:"keyCounter"`
	Format     keys.QuoteFormat `json:"format"`
}

func signMint(a *signMintArgs) (wallet.Plan, error) {
	return a.Plan.Sign(a.Quote, a.Seed.keyring, a.KeyCounter, a.Format)
}

type planSwapArgs struct {
	planning
	Proofs []ecash.Proof   `json:"proofs"`
	Hand   []amount.Amount `json:"hand"`
}

func planSwap(a *planSwapArgs) (wallet.Plan, error) {
	return a.planner().Swap(a.Proofs, a.Hand)
}

type planMeltArgs struct {
	planning
	Quote  mint.Quote    `json:"quote"`
	Proofs []ecash.Proof `json:"proofs"`
	Change bool          `json:"change"`
}

func planMelt(a *planMeltArgs) (wallet.Plan, error) {
	return a.planner().Melt(a.Quote, a.Proofs, a.Change)
}

type outdatedArgs struct {
	Plan   wallet.Plan   `json:"plan"`
	Terms  wallet.Terms  `json:"terms"`
	Proofs []ecash.Proof `json:"proofs"`
}

func outdated(a *outdatedArgs) (bool, error) {
	return a.Plan.Outdated(a.Terms, a.Proofs), nil
}

type settleArgs struct {
	Attempt wallet.Attempt `json:"attempt"`
	Reply   string         `json:"reply"`
}

func settle(a *settleArgs) (wallet.Verdict, error) {
	return a.Attempt.Settle(a.Reply)
}

type reviewArgs struct {
	Attempt  wallet.Attempt  `json:"attempt"`
	Evidence wallet.Evidence `json:"evidence"`
}

func review(a *reviewArgs) (wallet.Verdict, error) {
	return a.Attempt.Review(a.Evidence)
}

type restoreBodyArgs struct {
	Outputs []ecash.Output `json:"outputs"`
}

func restoreBody(a *restoreBodyArgs) (string, error) {
	return wallet.RestoreBody(a.Outputs), nil
}

type probeArgs struct {
	seeded
	KeysetID string `json:"keysetId"`
	Counter  uint64 `json:"counter"`
	Count    int    `json:"count"`
}

type restoreRequest struct {
	Body    string         `json:"body"`
	Outputs []ecash.Output `json:"outputs"`
}

func probe(a *probeArgs) (restoreRequest, error) {
	outputs, err := wallet.Probe(a.Seed.keyring, a.KeysetID, a.Counter, a.Count)
	return restoreRequest{wallet.RestoreBody(outputs), outputs}, err
}

type recoverArgs struct {
	Outputs []ecash.Output `json:"outputs"`
	Reply   string         `json:"reply"`
	Keys    keyset.Keys    `json:"keys"`
}

type recovered struct {
	Coins []wallet.Coin `json:"coins"`
	Used  int           `json:"used"`
}

func recoverCoins(a *recoverArgs) (recovered, error) {
	coins, used, err := wallet.Recover(a.Outputs, a.Reply, a.Keys)
	return recovered{coins, used}, err
}
