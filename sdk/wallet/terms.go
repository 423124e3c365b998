// Package wallet makes and judges single requests that move money, without network or storage.
//
// Select picks proofs, a Planner makes outputs and the request, the caller journals the Plan and
// sends it, and Settle reads the reply. When the reply is a refusal or never comes, the caller asks
// the mint what it knows, and Review or Judge reads that instead.
package wallet

import (
	"crypto/sha256"
	"encoding/hex"
	"strconv"

	"nutveil/sdk/amount"
	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/keyset"
)

// MaxProofs is the most inputs, and the most outputs, of one request. It is what Nutshell and cdk take.
const MaxProofs = 1000

func tooManyProofs(limit int) error {
	return fault.New(fault.LimitExceeded, "This takes more than "+strconv.Itoa(limit)+" proofs, the most that the mint takes at once. Use smaller amounts.")
}

var errTooManyProofs = tooManyProofs(MaxProofs)

// Terms are a mint's keysets, with the id and keys of the one that signs new outputs in Unit.
type Terms struct {
	Unit    string      `json:"unit"`
	Keysets keyset.List `json:"keysets"`
	Active  string      `json:"active"`
	Keys    keyset.Keys `json:"keys"`
}

func (t Terms) active() (keyset.Keyset, error) {
	if t.Active == "" {
		return keyset.List{}.Active(t.Unit, 0)
	}
	return t.Keysets.Find(t.Active)
}

// inputFee prices proofs as the inputs of one request.
func (t Terms) inputFee(proofs []ecash.Proof) (amount.Amount, error) {
	if len(proofs) > MaxProofs {
		return 0, errTooManyProofs
	}
	var ppk uint64
	for _, p := range proofs {
		k, err := t.Keysets.Find(p.ID)
		if err != nil {
			return 0, err
		}
		ppk += k.FeePPK
	}
	return keyset.Fee(ppk), nil
}

// Pile counts the proofs of one keyset and amount. Selection sees piles and never proofs, so its
// cost does not grow with the wallet.
type Pile struct {
	ID     string        `json:"id"`
	Amount amount.Amount `json:"amount"`
	Count  int           `json:"count"`
}

// Coin is a proof with the name that it is stored under.
type Coin struct {
	ecash.Proof
	Ref string `json:"ref"`
}

// Ref names a secret without revealing it.
func Ref(secret string) string {
	digest := sha256.Sum256([]byte("nutveil/ref/" + secret))
	return hex.EncodeToString(digest[:12])
}

func coins(proofs []ecash.Proof) []Coin {
	named := make([]Coin, len(proofs))
	for i, p := range proofs {
		named[i] = Coin{p, Ref(p.Secret)}
	}
	return named
}
