package books

import (
	"nutveil/sdk/keys"
	"nutveil/sdk/keyset"
	"nutveil/sdk/mint"
	"nutveil/sdk/wallet"
)

// Traits is what the wallet has learnt about a mint by asking it. Times are the device's, in milliseconds.
type Traits struct {
	// MaxInputs and MaxOutputs are the bounds of one request, as of BoundsAt. 0 is not known.
	MaxInputs  int   `json:"maxInputs,omitempty"`
	MaxOutputs int   `json:"maxOutputs,omitempty"`
	BoundsAt   int64 `json:"boundsAt,omitempty"`
	// Skew is how far the mint's clock was ahead of the device's at SkewAt.
	Skew   int64 `json:"skew,omitempty"`
	SkewAt int64 `json:"skewAt,omitempty"`
	// Timeless: the info of the mint does not tell its time, or not the present one, so Skew is guessed from invoices.
	Timeless bool `json:"timeless,omitempty"`
	// Told is the time that it told last, in seconds.
	Told int64 `json:"told,omitempty"`
	// OfferChanged: at SkewAt the mint offered other quotes than its stored info says.
	OfferChanged bool `json:"offerChanged,omitempty"`
}

// Pace is how much of each budget for the wallet's own requests to a mint is used: each is the
// time at which that budget is whole again.
type Pace struct {
	Minute int64 `json:"minute"`
	Hour   int64 `json:"hour"`
	// Looks and IdleLooks hold all looks, and idle ones, back until then.
	Looks     int64 `json:"looks"`
	IdleLooks int64 `json:"idleLooks"`
}

// Bookmark is where an unfinished restore stands.
type Bookmark struct {
	// Positions are by keyset id.
	Positions map[string]Position `json:"positions"`
	// Signatures is how many it has found.
	Signatures uint64 `json:"signatures"`
}

// Position is how far a restore has come in one keyset.
type Position struct {
	// Counter is the next to ask about, and Used one more than the highest found signed.
	Counter uint64 `json:"counter"`
	Used    uint64 `json:"used"`
}

const ownersKey = "keyset-owners"

func (b *Books) traitsKey() string        { return b.place.Mint + "traits" }
func (b *Books) paceKey() string          { return b.place.Mint + "pace" }
func (b *Books) formatKey() string        { return b.place.Mint + "quote-format" }
func (b *Books) keysKey(id string) string { return b.place.Mint + "keys/" + id }
func (b *Books) termsKey() string         { return b.place.Wallet + "terms" }
func (b *Books) meltQuotesKey() string    { return b.place.Wallet + "melt-quotes" }

// RestoreKey is also the name of the lock that lets one search for outputs run at a time.
func (b *Books) RestoreKey() string { return b.place.Wallet + "restore" }

// RequireUsual asks in one round for the records that nearly every step reads.
func (b *Books) RequireUsual() { b.Require(b.purseKey(), b.termsKey(), b.traitsKey()) }

// Traits is for reading.
func (b *Books) Traits() *Traits { return loadOrZero[Traits](b, b.traitsKey()) }

// ChangeTraits is for writing.
func (b *Books) ChangeTraits() *Traits {
	b.put(b.traitsKey(), b.Traits())
	return b.Traits()
}

// Pace is for reading.
func (b *Books) Pace() *Pace { return loadOrZero[Pace](b, b.paceKey()) }

// ChangePace is for writing.
func (b *Books) ChangePace() *Pace {
	b.put(b.paceKey(), b.Pace())
	return b.Pace()
}

// QuoteFormat is the NUT-20 message that last worked.
func (b *Books) QuoteFormat() keys.QuoteFormat {
	if format := load[keys.QuoteFormat](b, b.formatKey()); format != nil {
		return *format
	}
	return keys.QuoteV1
}

// PutQuoteFormat remembers a message that worked.
func (b *Books) PutQuoteFormat(format keys.QuoteFormat) { b.put(b.formatKey(), &format) }

// Terms returns nil before the mint's keysets have been loaded.
func (b *Books) Terms() *wallet.Terms { return load[wallet.Terms](b, b.termsKey()) }

// PutTerms stores the mint's keysets.
func (b *Books) PutTerms(terms wallet.Terms) { b.put(b.termsKey(), &terms) }

// Keys returns the verified keys of a keyset, or nil.
func (b *Books) Keys(id string) keyset.Keys { return *loadOrZero[keyset.Keys](b, b.keysKey(id)) }

// Owners maps each keyset id in use to its mint. Like the seed, it spans all mints.
func (b *Books) Owners() map[string]string { return *loadOrZero[map[string]string](b, ownersKey) }

// PutKeys stores verified keys, and claims their id for the mint.
func (b *Books) PutKeys(id, mintURL string, public keyset.Keys) {
	owners := orEmpty(b.Owners())
	owners[id] = mintURL
	b.put(ownersKey, &owners)
	b.put(b.keysKey(id), &public)
}

// KeptQuote is a melt quote as it was shown.
type KeptQuote struct {
	mint.Quote
	// Deadline is its expiry on the device's clock, or 0.
	Deadline int64 `json:"deadline,omitempty"`
}

// MeltQuotes are the latest ones, oldest first.
func (b *Books) MeltQuotes() []KeptQuote { return *loadOrZero[[]KeptQuote](b, b.meltQuotesKey()) }

// PutMeltQuotes replaces them.
func (b *Books) PutMeltQuotes(quotes []KeptQuote) { b.put(b.meltQuotesKey(), &quotes) }

// Bookmark returns nil unless a restore is unfinished.
func (b *Books) Bookmark() *Bookmark { return load[Bookmark](b, b.RestoreKey()) }

// PutBookmark stores a restore's position.
func (b *Books) PutBookmark(bookmark *Bookmark) { b.put(b.RestoreKey(), bookmark) }

// DropBookmark ends a restore.
func (b *Books) DropBookmark() { b.put(b.RestoreKey(), nil) }

// RequireOutputs asks in one round for what making and opening outputs of a keyset reads.
func (b *Books) RequireOutputs(id string) { b.Require(counterKey(id), b.keysKey(id)) }
