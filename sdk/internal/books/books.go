// Package books is one step's view of a wallet's stored records: the purse, the journal, counters
// and what is known of the mint. Their JSON is the stored format: docs/contributing/stored-format.md.
//
// The host lends the records, and commits Changes. Reading a record that it has not lent panics
// with Missing, which the step turns into a request for it.
package books

import (
	"encoding/json"
	"maps"
	"slices"

	"nutveil/sdk/fault"
)

// Records are JSON values by key. null stands for a record that does not exist.
type Records map[string]json.RawMessage

// Missing lists the records that the host must lend before the step can run.
type Missing []string

// Damaged is the panic for a record that is unreadable, or that an index names and is not there.
type Damaged struct{}

// ErrDamaged is what a user is told of that.
var ErrDamaged = fault.New("storage-damaged", "A stored record is missing or unreadable. Keep this database, and restore from the mnemonic under another name.")

// Place is the start of the keys of a mint's records, and of those of its wallet in one unit.
type Place struct {
	Mint   string `json:"mint"`
	Wallet string `json:"wallet"`
}

// Books reads and changes records. A change counts only once Keep has been called.
type Books struct {
	place Place
	lent  Records
	kept  Records
	used  map[string]bool
	// values are parsed records, which callers change in place; dirty names the changed ones.
	values map[string]any
	dirty  map[string]bool
}

// Open returns the books over the lent records.
func Open(place Place, lent Records) *Books {
	return &Books{place, lent, Records{}, map[string]bool{}, map[string]any{}, map[string]bool{}}
}

// Require asks for several records in one round.
func (b *Books) Require(keys ...string) {
	var missing Missing
	for _, key := range keys {
		b.used[key] = true
		if b.lent[key] == nil && b.kept[key] == nil && !b.dirty[key] {
			missing = append(missing, key)
		}
	}
	if missing != nil {
		panic(missing)
	}
}

// Foresee names a record that the next step will read.
func (b *Books) Foresee(key string) { b.used[key] = true }

// load returns the record under key, or nil if there is none.
func load[T any](b *Books, key string) *T {
	value, parsed := b.values[key]
	if !parsed {
		value = new(T)
		if !b.parse(key, value) {
			value = nil
		}
		b.values[key] = value
	}
	record, _ := value.(*T)
	return record
}

// loadOrZero returns a zero record in place of none. It is stored only if it is put.
func loadOrZero[T any](b *Books, key string) *T {
	record := load[T](b, key)
	if record == nil {
		record = new(T)
		b.values[key] = record
	}
	return record
}

func (b *Books) parse(key string, into any) (exists bool) {
	b.Require(key)
	raw := b.kept[key]
	if raw == nil {
		raw = b.lent[key]
	}
	if string(raw) == "null" {
		return false
	}
	if json.Unmarshal(raw, into) != nil {
		panic(Damaged{})
	}
	return true
}

// put takes a pointer, or nil to delete the record.
func (b *Books) put(key string, record any) { b.values[key], b.dirty[key] = record, true }

// Keep makes the changes so far part of the step's commit.
func (b *Books) Keep() {
	if b.dirty[b.purseKey()] {
		b.bundle()
	}
	for key := range b.dirty {
		// Records hold only strings, numbers, lists and structs, so this cannot fail.
		b.kept[key], _ = json.Marshal(b.values[key])
	}
	clear(b.dirty)
}

// Revert drops the changes since Keep. Records that were read before must be read again.
func (b *Books) Revert() {
	clear(b.values)
	clear(b.dirty)
}

// Changes are the kept records.
func (b *Books) Changes() Records { return b.kept }

// Likely lists the records that the next step will probably read too.
func (b *Books) Likely() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(b.used)), b.holdsProofs)
}
