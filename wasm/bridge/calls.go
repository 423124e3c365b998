package bridge

import (
	"encoding/hex"

	"nutveil/sdk/amount"
	"nutveil/sdk/auth"
	"nutveil/sdk/bdhke"
	"nutveil/sdk/codec"
	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/keys"
	"nutveil/sdk/keyset"
	"nutveil/sdk/mint"
	"nutveil/sdk/quirks"
	"nutveil/sdk/token"
	"nutveil/sdk/wallet"
)

// args is every argument that any call takes; calls.ts says which call takes which. One struct
// for all of them keeps the table flat and the binary small.
type args struct {
	Seed                      seed
	Mnemonic, Passphrase      string
	Privkey, Pubkey           string
	Counter, KeyCounter       uint64
	Count                     int
	Now                       int64
	Text, Reply, ID, KeysetID string
	Mint, Unit, Kind          string
	Method, Path, Description string
	RequireDleq, Dleq, Change bool
	Amount                    amount.Amount
	Amounts, Hand             []amount.Amount
	Outputs                   []ecash.Output
	Signatures                []ecash.Signature
	Proofs                    []ecash.Proof
	Format                    keys.QuoteFormat
	Keys                      keyset.Keys
	KeysByID                  map[string]keyset.Keys
	Keyset                    keyset.Keyset
	Keysets                   keyset.List
	Owners                    map[string]string
	Token                     token.Token
	Endpoints                 []auth.Endpoint
	NoPatterns                bool
	Rules                     auth.Rules
	Bat                       auth.BAT
	Bats                      []auth.BAT
	AuthKey                   auth.Key
	AuthKeys                  []auth.Key
	Batch                     auth.Batch
	Login                     auth.KeyLogin
	Exchange                  quirks.Exchange
	Quote                     mint.Quote
	Limits                    []mint.Limit
	Terms                     wallet.Terms
	Piles                     []wallet.Pile
	Purpose                   wallet.Purpose
	Plan                      wallet.Plan
	Attempt                   wallet.Attempt
	Evidence                  wallet.Evidence
}

func (a *args) planner() wallet.Planner {
	return wallet.Planner{Terms: a.Terms, Piles: a.Piles, Keyring: a.Seed.keyring, Counter: a.Counter}
}

type object = map[string]any

var calls = map[string]handler{
	// Keys.
	"newMnemonic": func(*args) (any, error) { return keys.NewMnemonic(), nil },
	"seed": func(a *args) (any, error) {
		mnemonic, err := keys.NormalizeMnemonic(a.Mnemonic)
		if err != nil {
			return nil, err
		}
		seed, err := keys.Seed(mnemonic, a.Passphrase)
		return object{"mnemonic": mnemonic, "seed": hex.EncodeToString(seed)}, err
	},
	"quoteKey": seeded(func(a *args) (any, error) {
		pairs, err := a.Seed.keyring.QuoteKeys(a.Counter, 1)
		if err != nil {
			return nil, err
		}
		return keyPair(pairs[0]), nil
	}),
	"findQuoteKey": seeded(func(a *args) (any, error) {
		counter, found, err := wallet.FindQuoteKey(a.Seed.keyring, a.Pubkey, a.Counter, a.Count)
		return object{"counter": counter, "found": found}, err
	}),
	"signQuote": func(a *args) (any, error) {
		var private bdhke.Scalar
		if !codec.FillHex(private[:], a.Privkey) {
			return nil, fault.New(fault.InvalidArgument, "privkey must be 64 hex digits.")
		}
		return ecash.SignQuote(private, a.ID, a.Outputs, a.Format)
	},
	"linkingKey": seeded(func(a *args) (any, error) {
		pair, err := a.Seed.keyring.LinkingKey(a.Mint)
		return keyPair(pair), err
	}),

	// Ecash and tokens.
	"blind":       func(a *args) (any, error) { return ecash.Blind(a.KeysetID, a.Amounts, a.Seed.keyring, a.Counter) },
	"unblind":     func(a *args) (any, error) { return ecash.Unblind(a.Outputs, a.Signatures, a.Keys, a.RequireDleq) },
	"verify":      func(a *args) (any, error) { return nil, ecash.Verify(a.Proofs, a.KeysByID, a.RequireDleq) },
	"encodeToken": func(a *args) (any, error) { return wallet.Encode(a.Token, a.Keysets, a.Dleq) },
	"decodeToken": func(a *args) (any, error) { return token.Decode(a.Text) },
	"acceptToken": func(a *args) (any, error) { return wallet.Accept(a.Token, a.Terms) },
	"checkMemo":   func(a *args) (any, error) { return nil, token.CheckMemo(a.Text) },

	// What a mint says.
	"parseInfo":     func(a *args) (any, error) { return mint.ParseInfo(a.Reply, a.NoPatterns) },
	"classify":      func(a *args) (any, error) { return quirks.Classify(a.Exchange), nil },
	"parseKeysets":  func(a *args) (any, error) { return keyset.ParseList(a.Reply) },
	"activeKeyset":  func(a *args) (any, error) { return a.Keysets.Active(a.Unit, a.Now) },
	"keysPath":      func(a *args) (any, error) { return keyset.Path(a.ID), nil },
	"parseKeys":     func(a *args) (any, error) { return keyset.ParseKeys(a.Reply, a.Keyset) },
	"checkOwner":    func(a *args) (any, error) { return nil, keyset.CheckOwner(a.ID, a.Mint, a.Owners) },
	"checkLimit":    func(a *args) (any, error) { return nil, mint.CheckLimit(a.Limits, a.Unit, a.Amount) },
	"quotePath":     func(a *args) (any, error) { return mint.QuotePath(a.Kind, a.ID) },
	"mintQuoteBody": func(a *args) (any, error) { return mint.MintQuoteBody(a.Quote, a.Description) },
	"meltQuoteBody": func(a *args) (any, error) {
		body, want, err := mint.MeltQuoteBody(a.Text, a.Unit)
		return object{"body": body, "want": want}, err
	},
	"parseQuote":     func(a *args) (any, error) { return mint.ParseQuote(a.Reply, a.Quote) },
	"checkStateBody": func(a *args) (any, error) { return mint.CheckStateBody(a.Proofs), nil },
	"parseStates":    func(a *args) (any, error) { return mint.ParseStates(a.Reply, a.Proofs) },

	// Authentication.
	"matchEndpoint": func(a *args) (any, error) {
		return auth.Match(a.Endpoints, a.Method, a.Path, auth.Matching{NoPatterns: a.NoPatterns})
	},
	"needs":         func(a *args) (any, error) { return a.Rules.Needs(a.Method, a.Path) },
	"parseAuthKeys": func(a *args) (any, error) { return auth.ParseKeys(a.Reply, a.AuthKeys) },
	"newBatch":      func(a *args) (any, error) { return auth.NewBatch(a.AuthKey, a.Count) },
	"openBatch":     func(a *args) (any, error) { return pooled(a.Batch.Open(a.Reply)) },
	"importBats":    func(a *args) (any, error) { return pooled(auth.Import(a.Text, a.AuthKeys)) },
	"exportBats":    func(a *args) (any, error) { return auth.Export(a.Bats) },
	"encodeBat":     func(a *args) (any, error) { return auth.EncodeBAT(a.Bat) },
	"decodeBat":     func(a *args) (any, error) { return auth.DecodeBAT(a.Text) },
	"batStatesBody": func(a *args) (any, error) { return auth.CheckStateBody(a.Bats), nil },
	"spendBatBody":  func(a *args) (any, error) { return auth.SpendBody(a.Bat), nil },
	"checkBatSpent": func(a *args) (any, error) { return nil, auth.CheckSpent(a.Bat, a.Reply) },
	"challengePath": func(a *args) (any, error) { return a.Login.ChallengePath(), nil },
	"answerChallenge": seeded(func(a *args) (any, error) {
		pair, err := a.Seed.keyring.LinkingKey(a.Mint)
		if err != nil {
			return nil, err
		}
		path, body, err := a.Login.Answer(pair, a.Reply)
		return object{"path": path, "body": body}, err
	}),
	"parseBearer": func(a *args) (any, error) { return auth.ParseBearer(a.Reply, a.Now) },

	// Money.
	"select": func(a *args) (any, error) { return wallet.Select(a.Piles, a.Terms, a.Amount, a.Purpose, a.Now) },
	"selectForMelt": func(a *args) (any, error) {
		return wallet.SelectForMelt(a.Piles, a.Terms, a.Quote, a.Change, a.Now)
	},
	"planMint":    seeded(func(a *args) (any, error) { return a.planner().Mint(a.Quote) }),
	"signMint":    seeded(func(a *args) (any, error) { return a.Plan.Sign(a.Quote, a.Seed.keyring, a.KeyCounter, a.Format) }),
	"planSwap":    seeded(func(a *args) (any, error) { return a.planner().Swap(a.Proofs, a.Hand) }),
	"planMelt":    seeded(func(a *args) (any, error) { return a.planner().Melt(a.Quote, a.Proofs, a.Change) }),
	"outdated":    func(a *args) (any, error) { return a.Plan.Outdated(a.Terms, a.Proofs), nil },
	"settle":      func(a *args) (any, error) { return a.Attempt.Settle(a.Reply) },
	"review":      func(a *args) (any, error) { return a.Attempt.Review(a.Evidence) },
	"ref":         func(a *args) (any, error) { return wallet.Ref(a.Text), nil },
	"restoreBody": func(a *args) (any, error) { return wallet.RestoreBody(a.Outputs), nil },
	"probe": seeded(func(a *args) (any, error) {
		outputs, err := wallet.Probe(a.Seed.keyring, a.KeysetID, a.Counter, a.Count)
		return object{"outputs": outputs, "body": wallet.RestoreBody(outputs)}, err
	}),
	"recover": func(a *args) (any, error) {
		coins, used, err := wallet.Recover(a.Outputs, a.Reply, a.Keys)
		return object{"coins": coins, "used": used}, err
	},
}

func keyPair(pair keys.KeyPair) object {
	return object{"pubkey": hex.EncodeToString(pair.Public[:]), "privkey": hex.EncodeToString(pair.Private[:])}
}

// pooled adds to each BAT the name that it is stored under, and its header, so that sending it needs no call.
func pooled(bats []auth.BAT, err error) (any, error) {
	type entry struct {
		Ref    string   `json:"ref"`
		Bat    auth.BAT `json:"bat"`
		Header string   `json:"header"`
	}
	entries := make([]entry, len(bats))
	for i, b := range bats {
		header, err := auth.EncodeBAT(b)
		if err != nil {
			return nil, err
		}
		entries[i] = entry{wallet.Ref(b.Secret), b, header}
	}
	return entries, err
}
