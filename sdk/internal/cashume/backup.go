// Package cashume finds the money in a backup file of the wallet cashu.me. The file is that wallet's
// localStorage and tables as one JSON object, in which each value is JSON again, written as a string.
package cashume

import (
	"slices"
	"strconv"
	"strings"

	"nutveil/sdk/codec"
	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/lock"
	"nutveil/sdk/token"
)

// maxValues bounds the memory that a file takes to read. A proof is about 10 values.
const maxValues = 1_000_000

// Backup is what a file holds of value. A proof names no mint, but only a keyset.
type Backup struct {
	Proofs []ecash.Proof `json:"proofs"`
	// Reserved are in tokens that were sent, or in payments.
	Reserved []ecash.Proof `json:"reserved"`
	// Tokens were kept to be received later. Keys may open them.
	Tokens  []token.Token `json:"tokens"`
	Keys    []string      `json:"keys"`
	Keysets []Claim       `json:"keysets"`
	// Unread counts the waiting tokens that cannot be decoded.
	Unread int `json:"unread"`
}

// Claim says that a mint has listed a keyset.
type Claim struct {
	ID   string `json:"id"`
	Mint string `json:"mint"`
	Unit string `json:"unit"`
}

type file map[string]codec.Raw

func damaged(problem string) error {
	return fault.New(fault.InvalidBackup, "The cashu.me backup "+problem+". Nothing was changed; export it again.")
}

// Read takes the whole file or nothing.
func Read(text string) (Backup, error) {
	if strings.Count(text, ",") > maxValues {
		return Backup{}, fault.New(fault.LimitExceeded, "A cashu.me backup holds at most "+strconv.Itoa(maxValues)+" values.")
	}
	var f file
	if codec.Unmarshal([]byte(text), &f) != nil {
		return Backup{}, damaged("is not a JSON object")
	}
	if f["cashu.mints"] == nil && f[proofTables[0]] == nil && f[proofTables[1]] == nil {
		return Backup{}, fault.New(fault.InvalidBackup, "This is neither a backup of Nutveil nor one of cashu.me.")
	}
	b := Backup{[]ecash.Proof{}, []ecash.Proof{}, []token.Token{}, []string{}, []Claim{}, 0}
	for _, read := range []func(file) error{b.readProofs, b.readMints, b.readTokens, b.readKeys} {
		if err := read(f); err != nil {
			return Backup{}, err
		}
	}
	return b, nil
}

// table reads the list under a name, if there is one. Someone may have edited it out of its string.
func (f file) table(name string, rows any) error {
	raw, inner := f[name], ""
	if codec.Unmarshal(raw, &inner) == nil {
		raw = codec.Raw(inner)
	}
	if len(raw) > 0 && codec.Unmarshal(raw, rows) != nil {
		return damaged("has an unreadable " + name)
	}
	return nil
}

// Older versions kept proofs and tokens in localStorage, under the second name of each pair.
var (
	proofTables = []string{"cashu.dexie.db.proofs", "cashu.proofs"}
	tokenTables = []string{"cashu.dexie.db.ecashHistory", "cashu.historyTokens"}
)

func (b *Backup) readProofs(f file) error {
	seen := map[string]bool{}
	for _, name := range proofTables {
		var rows []struct {
			ecash.Proof
			Reserved bool `json:"reserved"`
			// The swap checks each signature, and a proof is good without these in whatever form.
			DLEQ    codec.Raw `json:"dleq"`
			Witness codec.Raw `json:"witness"`
		}
		if err := f.table(name, &rows); err != nil {
			return err
		}
		for i, row := range rows {
			var point [33]byte
			switch {
			case row.Amount == 0 || row.ID == "" || row.Secret == "" || !codec.FillHex(point[:], row.C):
				return damaged("lacks an amount, keyset id, secret or signature in proof " + strconv.Itoa(i+1))
			case seen[row.Secret]:
			case row.Reserved:
				b.Reserved = append(b.Reserved, row.Proof)
			default:
				b.Proofs = append(b.Proofs, row.Proof)
			}
			seen[row.Secret] = true
		}
	}
	if _, err := ecash.Total(slices.Concat(b.Proofs, b.Reserved)); err != nil {
		return damaged("holds more than 2^64 - 1")
	}
	return nil
}

// readMints passes over what is no keyset, since that is stored as each mint has sent it. Until spring 2024
// a keyset was its id alone, and keys were no list.
func (b *Backup) readMints(f file) error {
	var rows []struct {
		URL           string
		Keysets, Keys codec.Raw
	}
	err := f.table("cashu.mints", &rows)
	for _, row := range rows {
		for _, raw := range slices.Concat(itemsOf(row.Keysets), itemsOf(row.Keys)) {
			var k struct{ ID, Unit string }
			if (codec.Unmarshal(raw, &k.ID) == nil || codec.Unmarshal(raw, &k) == nil) && k.ID != "" {
				b.Keysets = append(b.Keysets, Claim{k.ID, row.URL, k.Unit})
			}
		}
	}
	return err
}

func itemsOf(list codec.Raw) (items []codec.Raw) {
	_ = codec.Unmarshal(list, &items)
	return items
}

func (b *Backup) readTokens(f file) error {
	for _, name := range tokenTables {
		var rows []struct {
			Status, Token string
			// Amount is negative for a token that was sent.
			Amount codec.Raw
		}
		if err := f.table(name, &rows); err != nil {
			return err
		}
		for _, row := range rows {
			if row.Status != "pending" || row.Token == "" || row.Amount == nil || strings.Contains(string(row.Amount), "-") {
				continue
			}
			if t, err := token.Decode(row.Token); err == nil {
				b.Tokens = append(b.Tokens, t)
			} else {
				b.Unread++
			}
		}
	}
	return nil
}

func (b *Backup) readKeys(f file) error {
	var rows []struct{ PrivateKey string }
	err := f.table("cashu.P2PKKeys", &rows)
	for _, row := range rows[:min(len(rows), lock.MaxMeans)] {
		if codec.FillHex(make([]byte, 32), row.PrivateKey) {
			b.Keys = append(b.Keys, row.PrivateKey)
		}
	}
	return err
}
