package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"nutveil/sdk/amount"
	"nutveil/sdk/ecash"
	"nutveil/sdk/keyset"
	"nutveil/sdk/mint"
	"nutveil/sdk/token"
	"nutveil/sdk/wallet"
)

const unit = "sat"

// A refusal says why a token buys nothing. After any other error the same token may still do.
type refusal string

func (r refusal) Error() string { return string(r) }

// till redeems tokens one at a time, and keeps a file for each sale.
type till struct {
	mutex  sync.Mutex
	folder string
	price  amount.Amount
	mint   mintClient
}

// A sale is stored with its Swap before that is sent, so that the ecash can be had whatever becomes of the reply.
type sale struct {
	Swap    *wallet.Attempt `json:"swap,omitempty"`
	Fortune string          `json:"fortune,omitempty"`
	// Earned is the new ecash, as a token that any wallet receives.
	Earned string `json:"earned,omitempty"`
}

// sell gives the fortune that a token buys, or has bought.
func (t *till) sell(payment string) (string, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	file := filepath.Join(t.folder, wallet.Ref(payment)+".json")
	s, err := readSale(file)
	isNew := errors.Is(err, fs.ErrNotExist)
	if isNew {
		if s.Swap, err = t.plan(payment); err == nil {
			err = s.write(file)
		}
	}
	if err != nil || s.Swap == nil {
		return s.Fortune, err
	}

	status, reply, err := t.mint.send(wallet.SwapPath, s.Swap.Plan.Body)
	if err != nil {
		return "", err
	}
	verdict, err := s.Swap.Settle(reply)
	if err != nil {
		if verdict, err = t.review(s.Swap, status == http.StatusOK); err != nil {
			return "", err
		}
	}
	if verdict.Outcome == wallet.Done {
		return t.keep(file, verdict)
	}
	if status != http.StatusBadRequest || verdict.Outcome == wallet.Pending {
		return "", fmt.Errorf("the swap got HTTP %d, and is %s", status, verdict.Outcome)
	}
	// An earlier copy of the swap may still land, so only a new sale is known to be worth nothing.
	if isNew {
		os.Remove(file)
	}
	log.Printf("the mint refused a swap, whose token is %s", verdict.Outcome)
	return "", refusal("The mint did not redeem the token.")
}

// plan checks a token, and makes the swap that redeems it.
func (t *till) plan(payment string) (*wallet.Attempt, error) {
	given, err := token.Decode(payment)
	if err != nil {
		return nil, refusal(err.Error())
	}
	if strings.TrimRight(given.Mint, "/") != t.mint.url {
		return nil, refusal("The token is not from " + t.mint.url + ".")
	}
	terms, err := t.mint.terms()
	if err != nil {
		return nil, err
	}
	incoming, err := wallet.Accept(given, terms)
	if err != nil {
		return nil, refusal(err.Error())
	}
	plan, err := wallet.Planner{Terms: terms}.Swap(incoming.Proofs, nil)
	if err != nil {
		return nil, refusal(err.Error())
	}
	if net := incoming.Amount - plan.InputFee; net < t.price {
		return nil, refusal(fmt.Sprintf("The token is worth %v %s after the mint's fee, and the price is %v.", net, unit, t.price))
	}
	return &wallet.Attempt{Plan: plan, Inputs: incoming.Proofs, Keys: terms.Keys}, t.screen(incoming.Proofs, terms)
}

// screen turns forged and spent ecash away before its swap costs a BAT.
func (t *till) screen(proofs []ecash.Proof, terms wallet.Terms) error {
	public := map[string]keyset.Keys{terms.Active: terms.Keys}
	for _, p := range proofs {
		if public[p.ID] == nil {
			k, _ := terms.Keysets.Find(p.ID)
			keys, err := t.mint.keys(k)
			if err != nil {
				return err
			}
			public[p.ID] = keys
		}
	}
	if err := ecash.Verify(proofs, public, t.mint.batFile != ""); err != nil {
		return refusal(err.Error())
	}
	reply, err := t.mint.ask("/v1/checkstate", mint.CheckStateBody(proofs))
	if err != nil {
		return err
	}
	states, err := mint.ParseStates(reply, proofs)
	for _, state := range states {
		if state == mint.Spent {
			return refusal("The token is spent.")
		}
	}
	return err
}

// review asks the mint what became of a swap.
func (t *till) review(swap *wallet.Attempt, wasAccepted bool) (_ wallet.Verdict, err error) {
	evidence := wallet.Evidence{MayHaveRun: true, Accepted: wasAccepted}
	if evidence.States, err = t.mint.ask("/v1/checkstate", mint.CheckStateBody(swap.Inputs)); err != nil {
		return wallet.Verdict{}, err
	}
	if evidence.Restored, err = t.mint.ask("/v1/restore", wallet.RestoreBody(swap.Plan.Outputs)); err != nil {
		return wallet.Verdict{}, err
	}
	return swap.Review(evidence)
}

func (t *till) keep(file string, done wallet.Verdict) (string, error) {
	earned := token.Token{Mint: t.mint.url, Unit: unit}
	for _, coin := range done.Keep {
		earned.Proofs = append(earned.Proofs, coin.Proof)
	}
	text, err := token.Encode(earned)
	if err != nil {
		return "", err
	}
	s := sale{Fortune: drawFortune(), Earned: text}
	return s.Fortune, s.write(file)
}

// collect finishes the sales whose swap ran, but whose buyer has not come back.
func (t *till) collect() {
	entries, _ := os.ReadDir(t.folder)
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) != ".json" {
			continue
		}
		if err := t.finish(filepath.Join(t.folder, entry.Name())); err != nil {
			log.Printf("the sale %s is undecided: %v", entry.Name(), err)
		}
	}
}

func (t *till) finish(file string) error {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	s, err := readSale(file)
	if err != nil || s.Swap == nil {
		return err
	}
	verdict, err := t.review(s.Swap, false)
	if err == nil && verdict.Outcome == wallet.Done {
		_, err = t.keep(file, verdict)
	}
	return err
}

func readSale(file string) (s sale, err error) {
	data, err := os.ReadFile(file)
	if err == nil {
		err = json.Unmarshal(data, &s)
	}
	return s, err
}

func (s sale) write(file string) error {
	data, err := json.Marshal(s)
	if err != nil {
		return err
	}
	return replaceFile(file, data)
}

// replaceFile leaves the old contents or the new after a crash, and the new once it has returned.
func replaceFile(file string, data []byte) error {
	draft, err := os.OpenFile(file+".tmp", os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	_, err = draft.Write(data)
	if err := errors.Join(err, draft.Sync(), draft.Close()); err != nil {
		return err
	}
	if err := os.Rename(draft.Name(), file); err != nil {
		return err
	}
	folder, err := os.Open(filepath.Dir(file))
	if err != nil {
		return err
	}
	return errors.Join(folder.Sync(), folder.Close())
}
