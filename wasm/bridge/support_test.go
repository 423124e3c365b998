package bridge

import (
	"encoding/json"
	"strings"
	"sync"
	"testing"

	"nutveil/sdk/amount"
	"nutveil/sdk/auth"
	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/keyset"
	"nutveil/sdk/mint"
	"nutveil/sdk/token"
	"nutveil/sdk/wallet"
	"nutveil/tests/testkit"
)

type object = map[string]any

// call returns the value of a call, or its error. It fails the test on a reply that JavaScript
// could not read, and on a recovered panic.
func call(t testing.TB, name, arguments string) (json.RawMessage, error) {
	t.Helper()
	var reply struct {
		Value json.RawMessage
		Error *fault.Error
	}
	text := Call([]byte(name + "\n" + arguments))
	if json.Unmarshal(text, &reply) != nil || (reply.Value == nil) == (reply.Error == nil) {
		t.Fatalf("%s replies %s", name, text)
	}
	if reply.Error == nil {
		return reply.Value, nil
	}
	if reply.Error.Code == "" || reply.Error.Code == fault.Internal {
		t.Fatalf("%s fails with %s for %s", name, text, arguments)
	}
	return nil, reply.Error
}

// request is a call that succeeds. If it reads a mint's reply, that stands in its arguments as theReply.
type request struct {
	name      string
	arguments object
	reply     any
}

const theReply = "THE REPLY"

func (r request) with(reply string) string {
	return strings.Replace(testkit.JSON(r.arguments), `"`+theReply+`"`, testkit.JSON(reply), 1)
}

func (r request) honest() string { return r.with(testkit.JSON(r.reply)) }

// requests has at least one request for every call.
var requests = sync.OnceValue(func() []request {
	const mintURL = "https://mint.example"
	seed, id, keys := testkit.Seed, testkit.ID, testkit.Keys
	outputs, proofs, invoice := testkit.Outputs(1, 2), testkit.Proofs(1, 8), testkit.Invoice("lnbc40n")
	keysets := keyset.List{{ID: id, Unit: "sat", Active: true, FeePPK: 100}}
	terms := wallet.Terms{Unit: "sat", Keysets: keysets, Active: id, Keys: keys}
	piles := []wallet.Pile{{ID: id, Amount: 8, Count: 3}, {ID: id, Amount: 1, Count: 1}}
	quote := mint.Quote{ID: "id", Request: invoice, Unit: "sat", Amount: 4, FeeReserve: 2}
	locked := mint.Quote{ID: "id", Request: invoice, Unit: "sat", Amount: 4, PublicKey: keys[1]}
	sent := token.Token{Mint: mintURL, Unit: "sat", Proofs: proofs}
	bat := auth.BAT{ID: id, Secret: proofs[0].Secret, C: proofs[0].C, DLEQ: proofs[0].DLEQ}
	authKey := auth.Key{ID: id, Key: keys[1]}
	login := auth.KeyLogin{Scheme: auth.LinkingKey, Grant: auth.Grant{Action: "mint"}}
	endpoints := []auth.Endpoint{{Method: "POST", Path: "^/v1/(swap|mint/.*)"}, {Method: "GET", Path: "/v1/keys/*"}}
	rules := auth.Rules{Clear: endpoints, Blind: endpoints, Restricted: []auth.Restricted{}}
	consent := object{"rules": rules, "withdrawn": endpoints[1:]}

	planner := wallet.Planner{Terms: terms, Keyring: testkit.Keyring(), Counter: 2}
	attempt := func(plan wallet.Plan, inputs []ecash.Proof) wallet.Attempt {
		return wallet.Attempt{Plan: plan, Inputs: inputs, Quote: quote, Keys: keys, RequireDLEQ: true}
	}
	minting := attempt(testkit.Must(planner.Mint(quote)), nil)
	swap := attempt(testkit.Must(planner.Swap(proofs, []amount.Amount{4})), proofs)
	melt := attempt(testkit.Must(planner.Melt(quote, proofs, true)), proofs)

	signed := func(outputs []ecash.Output) object {
		return object{"outputs": ecash.Messages(outputs), "signatures": testkit.Sign(outputs)}
	}
	published := object{"keysets": []object{{"id": id, "unit": "sat", "active": true, "input_fee_ppk": 100, "keys": keys}}}
	spent := []object{{"Y": proofs[0].Y(), "state": "SPENT"}, {"Y": proofs[1].Y(), "state": "SPENT"}}
	states := object{"states": spent}
	paid := object{"quote": "id", "request": invoice, "amount": 4, "fee_reserve": 2, "state": "PAID", "change": testkit.Sign(melt.Plan.Outputs)}
	review := func(a wallet.Attempt, evidence wallet.Evidence) object {
		return object{"attempt": a, "evidence": evidence}
	}

	return []request{
		{"parseInfo", object{"reply": theReply}, object{"version": "cdk-mintd/1", "nuts": object{
			"4":  object{"methods": []object{{"method": "bolt11", "unit": "sat", "max_amount": 9, "restricted": true}}},
			"22": object{"bat_max_mint": 5, "protected_endpoints": endpoints},
		}}},
		{"classify", object{"exchange": object{"status": 400, "sentBat": true, "body": theReply}}, object{"code": 11001, "detail": "Token already spent."}},
		{"parseKeysets", object{"reply": theReply}, published},
		{"parseKeys", object{"reply": theReply, "keyset": keysets[0]}, published},
		{"parseAuthKeys", object{"reply": theReply, "authKeys": []auth.Key{authKey}}, published},
		{"parseQuote", object{"reply": theReply, "quote": object{"unit": "sat"}}, paid},
		{"parseStates", object{"reply": theReply, "proofs": proofs}, states},
		{"openBatch", object{"reply": theReply, "batch": auth.Batch{Key: authKey, Outputs: outputs[:1]}}, signed(outputs[:1])},
		{"checkBatSpent", object{"reply": theReply, "bat": bat}, object{"state": spent[0]}},
		{"answerChallenge", object{"reply": theReply, "seed": seed, "mint": mintURL, "login": login}, object{"tag": "mint", "k1": testkit.Digest("k1")}},
		{"parseBearer", object{"reply": theReply, "now": 5}, object{"access_token": "token", "expires_in": 60}},
		{"settle", object{"reply": theReply, "attempt": swap}, signed(swap.Plan.Outputs)},
		{"settle", object{"reply": theReply, "attempt": melt}, paid},
		{"review", review(swap, wallet.Evidence{States: testkit.JSON(states), Restored: theReply, GiveUp: true}), signed(swap.Plan.Outputs)},
		{"review", review(swap, wallet.Evidence{States: theReply, Restored: testkit.JSON(signed(swap.Plan.Outputs))}), states},
		{"review", review(melt, wallet.Evidence{States: testkit.JSON(states), Quote: theReply}), paid},
		{"review", review(minting, wallet.Evidence{Quote: `{"state":"ISSUED"}`, Restored: theReply}), signed(minting.Plan.Outputs)},
		{"recover", object{"reply": theReply, "outputs": testkit.Outputs(0, 0, 0), "keys": keys}, signed(outputs)},

		{"newMnemonic", object{}, nil},
		{"seed", object{"mnemonic": strings.Repeat("abandon ", 11) + "about", "passphrase": "é"}, nil},
		{"quoteKey", object{"seed": seed, "counter": 1}, nil},
		{"findQuoteKey", object{"seed": seed, "pubkey": keys[1], "counter": 0, "count": 2}, nil},
		{"signQuote", object{"privkey": testkit.Digest("key"), "id": "id", "outputs": outputs, "format": "legacy"}, nil},
		{"linkingKey", object{"seed": seed, "mint": mintURL}, nil},
		{"blind", object{"seed": seed, "keysetId": id, "amounts": []string{"1"}, "counter": 7}, nil},
		{"unblind", object{"outputs": outputs, "signatures": testkit.Sign(outputs), "keys": keys, "requireDleq": true}, nil},
		{"verify", object{"proofs": proofs, "keysById": object{id: keys}, "requireDleq": true}, nil},
		{"encodeToken", object{"token": sent, "keysets": keysets, "dleq": true}, nil},
		{"parse", object{"text": "bitcoin:1A1zP1eP5QGefi2DMPTfTL5SLmv7DivfNa?creq=creqAo2FpaDdmNGEyYjM5YXVjc2F0YW2BeBhodHRwczovL21pbnQuZXhhbXBsZS5jb20"}, nil},
		{"decodeToken", object{"text": testkit.Must(token.Encode(sent))}, nil},
		{"acceptToken", object{"token": sent, "terms": terms}, nil},
		{"checkMemo", object{"text": "Lunch"}, nil},
		{"activeKeyset", object{"keysets": keysets, "unit": "sat", "now": 5}, nil},
		{"keysPath", object{"id": id}, nil},
		{"checkOwner", object{"id": id, "mint": mintURL, "owners": object{"0000000000000001": mintURL}}, nil},
		{"checkLimit", object{"limits": []mint.Limit{{Unit: "sat", Max: 9}}, "unit": "sat", "amount": "9"}, nil},
		{"quotePath", object{"kind": "mint", "id": "id"}, nil},
		{"mintQuoteBody", object{"quote": locked, "description": "Lunch"}, nil},
		{"meltQuoteBody", object{"text": invoice, "unit": "sat"}, nil},
		{"checkStateBody", object{"proofs": proofs}, nil},
		{"matchEndpoint", object{"endpoints": endpoints, "method": "POST", "path": "/v1/swap"}, nil},
		{"needs", object{"rules": auth.Rules{Blind: endpoints}, "method": "POST", "path": "/v1/swap"}, nil},
		{"permit", object{"rules": rules, "consent": consent, "method": "POST", "path": "/v1/swap"}, nil},
		{"reviewPolicy", object{"rules": rules, "consent": consent}, nil},
		{"afterRefusal", object{"exchange": object{"status": 429}, "tried": []string{"wait"}, "retryAfter": 0, "chance": 0.5}, nil},
		{"batTrial", object{"rules": auth.Rules{Blind: endpoints}}, nil},
		{"planRefill", object{"times": object{"lowAt": 5, "failures": 1}, "supply": object{"now": 9, "target": 8, "identified": true, "chance": 0.5}}, nil},
		{"planQuiet", object{"separation": object{"least": 1, "most": 2}, "chance": 0.5}, nil},
		{"pkceChallenge", object{"text": "verifier"}, nil},
		{"newBatch", object{"authKey": authKey, "count": 2}, nil},
		{"importBats", object{"text": testkit.Must(auth.Export([]auth.BAT{bat})), "authKeys": []auth.Key{authKey}}, nil},
		{"exportBats", object{"bats": []auth.BAT{bat}}, nil},
		{"encodeBat", object{"bat": bat}, nil},
		{"decodeBat", object{"text": testkit.Must(auth.EncodeBAT(bat))}, nil},
		{"batStatesBody", object{"bats": []auth.BAT{bat}}, nil},
		{"spendBatBody", object{"bat": bat}, nil},
		{"challengePath", object{"login": login}, nil},
		{"select", object{"piles": piles, "terms": terms, "amount": "5", "purpose": "send-with-fee", "now": 5}, nil},
		{"selectForMelt", object{"piles": piles, "terms": terms, "quote": quote, "change": true, "now": 5}, nil},
		{"planMint", object{"seed": seed, "terms": terms, "piles": piles, "quote": quote}, nil},
		{"signMint", object{"seed": seed, "plan": minting.Plan, "quote": locked, "keyCounter": 1, "format": "v1"}, nil},
		{"planSwap", object{"seed": seed, "terms": terms, "proofs": proofs, "hand": []string{"4"}}, nil},
		{"planMelt", object{"seed": seed, "terms": terms, "proofs": proofs, "quote": quote, "change": true}, nil},
		{"outdated", object{"plan": swap.Plan, "terms": terms, "proofs": proofs}, nil},
		{"step", object{"seed": seed, "input": object{
			"setting": object{"mint": mintURL, "unit": "sat", "place": object{"mint": "M/", "wallet": "W/"}},
			"job":     object{"previewSend": object{"amount": "9"}},
			"records": object{"M/traits": nil, "W/terms": terms, "W/purse": object{"piles": object{"16/" + id: []string{"ref"}}}},
			"now":     1, "entropy": "entropy",
		}}, nil},
		{"deriveAhead", object{"seed": seed, "run": object{"keysetId": id, "counter": 0, "count": 2}}, nil},
		{"prepareKeys", object{"seed": seed, "keysetIds": []string{id}}, nil},
		{"readCashuMe", object{"text": `{"cashu.mints":"[]"}`}, nil},
		{"decodePayment", object{"text": testkit.Must(token.Encode(sent))}, nil},
		{"nostrKeys", object{"seed": seed}, nil},
		{"ref", object{"text": "secret"}, nil},
		{"restoreBody", object{"outputs": outputs}, nil},
		{"probe", object{"seed": seed, "keysetId": id, "counter": 0, "count": 2}, nil},
	}
})
