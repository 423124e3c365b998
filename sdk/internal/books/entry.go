package books

import (
	"nutveil/sdk/amount"
	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/lock"
	"nutveil/sdk/mint"
	"nutveil/sdk/quirks"
	"nutveil/sdk/wallet"
)

// Kind is what an operation does.
type Kind string

// The kinds.
const (
	Mint    Kind = "mint"
	Send    Kind = "send"
	Receive Kind = "receive"
	Melt    Kind = "melt"
	Reclaim Kind = "reclaim"
	Restore Kind = "restore"
	Renew   Kind = "renew"
)

// Status is what the history says of an operation.
type Status string

// The statuses.
const (
	Pending   Status = "pending"
	Done      Status = "done"
	Failed    Status = "failed"
	Reclaimed Status = "reclaimed"
)

// Awaited is what a pending operation waits for.
type Awaited string

// What can be waited for.
const (
	ForPayment    Awaited = "payment"
	ForRedemption Awaited = "redemption"
	ForLightning  Awaited = "lightning"
	ForLogin      Awaited = "login"
	ForMint       Awaited = "mint"
)

// Failure is an error as it is stored and as the host reports it.
type Failure struct {
	Code     fault.Code `json:"code"`
	Message  string     `json:"message"`
	Status   int        `json:"status,omitempty"`
	MintCode *int       `json:"mintCode,omitempty"`
	Detail   string     `json:"detail,omitempty"`
	// Mint is where an errand has failed.
	Mint string `json:"mint,omitempty"`
}

func (f *Failure) Error() string { return f.Message }

// Unwrap lets fault.CodeOf read the code.
func (f *Failure) Unwrap() error { return fault.New(f.Code, f.Message) }

// Summary is the part of an entry that the history shows.
type Summary struct {
	ID         string        `json:"id"`
	Kind       Kind          `json:"kind"`
	Status     Status        `json:"state"`
	WaitingFor Awaited       `json:"waitingFor,omitempty"`
	CreatedAt  int64         `json:"createdAt"`
	Amount     amount.Amount `json:"amount"`
	Fee        amount.Amount `json:"fee"`
	Memo       string        `json:"memo,omitempty"`
	Token      string        `json:"token,omitempty"`
	Quote      *mint.Quote   `json:"quote,omitempty"`
	Preimage   string        `json:"preimage,omitempty"`
	Outpoint   string        `json:"outpoint,omitempty"`
	Error      *Failure      `json:"error,omitempty"`
	Tie        *Tie          `json:"tie,omitempty"`
	// RequestID is that of the payment request which it pays or settles. Undelivered: its payee does not have the token yet.
	RequestID   string `json:"requestId,omitempty"`
	Undelivered bool   `json:"undelivered,omitempty"`
}

// Tie makes an entry part of an operation across mints.
type Tie struct {
	Role Role `json:"role"`
	// Mint is the other end of a transfer, whose entry there has the same id.
	Mint string `json:"mint,omitempty"`
	// ID is shared by the parts of one payment.
	ID string `json:"id,omitempty"`
}

// Role is what an entry is to such an operation.
type Role string

// The roles.
const (
	Departure Role = "departure"
	Arrival   Role = "arrival"
	Part      Role = "part"
)

// Stage is where an unfinished operation stands. docs/contributing/architecture.md draws the transitions.
type Stage string

// The stages. An entry that has ended has none.
const (
	Unpaid     Stage = "unpaid"     // its invoice waits for a payment
	Lapsed     Stage = "lapsed"     // its invoice has expired, and is watched until WatchUntil for a late payment
	Due        Stage = "due"        // it needs its next request, or its end
	Requesting Stage = "requesting" // Request is journalled, and its outcome is not known
	Voiding    Stage = "voiding"    // Void races Request for one of its inputs
	Batched    Stage = "batched"    // it is minted by the request of the entry in Batch
	Handed     Stage = "handed"     // its token is out
	Elsewhere  Stage = "elsewhere"  // another wallet with this seed is paying with Reserved
)

// Entry is one operation: its journal while it is unfinished, and its line in the history.
type Entry struct {
	Summary
	// Revision rises with each change, so that what was learnt about an earlier one is not applied.
	Revision int   `json:"revision,omitempty"`
	Stage    Stage `json:"stage,omitempty"`
	// Reserved are the wallet's own proofs. Held are those of a token, which are not part of the balance.
	Reserved []wallet.Coin `json:"reserved,omitempty"`
	Held     []ecash.Proof `json:"held,omitempty"`
	Request  *Request      `json:"request,omitempty"`
	Void     *Request      `json:"void,omitempty"`
	// Ending is the failure that the entry ends with once no request of its can run.
	Ending *Failure `json:"ending,omitempty"`

	// A mint's quote is locked to the key at KeyCounter.
	KeyCounter uint64 `json:"keyCounter,omitempty"`
	WatchUntil int64  `json:"watchUntil,omitempty"`
	// Issuing is what a mint's request takes from its quote.
	Issuing amount.Amount `json:"issuing,omitempty"`
	// Batch lists the other entries that its request mints for, or the one that has that request.
	Batch []string `json:"batch,omitempty"`
	// Receipts are the entries of a reusable quote's payments that no call has given yet.
	Receipts []string `json:"receipts,omitempty"`
	// Parcel is how a send reaches the payee of a request.
	Parcel *Parcel `json:"parcel,omitempty"`
	// Deadline is that of a payment's KeptQuote.
	Deadline int64 `json:"deadline,omitempty"`
	// MaxFee, if set, is what a preview has promised.
	MaxFee *amount.Amount `json:"maxFee,omitempty"`
	// Order is what a send was asked for.
	Order *Order `json:"order,omitempty"`
	// SendID is the send that a reclaim takes back.
	SendID string `json:"sendId,omitempty"`
	// Gained is what a token that takes several requests has brought in so far.
	Gained amount.Amount `json:"gained,omitempty"`
	// Offline: the token was accepted without the mint, and counts as pending. Once the mint has
	// refused it, it is tried until WatchUntil.
	Offline bool `json:"offline,omitempty"`
	// Imported is the Revision that it had in the backup that it came from.
	Imported int `json:"imported,omitempty"`
	// KeysetID is the keyset that a renewal leaves.
	KeysetID string `json:"keysetId,omitempty"`
}

// Order is what a send was asked for.
type Order struct {
	Amount     amount.Amount `json:"amount"`
	IncludeFee bool          `json:"includeFee"`
	DLEQ       bool          `json:"dleq"`
	Lock       *lock.Spec    `json:"lock,omitempty"`
	// Compact: the token must fit in an HTTP header.
	Compact bool `json:"compact,omitempty"`
}

// Delivery is the last that is known of a request.
type Delivery string

// The deliveries.
const (
	Unsent   Delivery = "unsent"   // no copy has left
	Sent     Delivery = "sent"     // a copy has left, and no answer has come
	Refused  Delivery = "refused"  // the mint refused the last copy
	Accepted Delivery = "accepted" // the mint answered it with a success, or is at work on it
)

// Request is a journalled request that moves money. Its inputs are Reserved and the first Takes of Held.
type Request struct {
	wallet.Plan
	Takes    int      `json:"takes,omitempty"`
	Delivery Delivery `json:"delivery"`
	// Unanswered counts the copies that left and got no answer. Each may land at any later time.
	Unanswered int             `json:"unanswered,omitempty"`
	Refusal    *quirks.Refusal `json:"refusal,omitempty"`
	// Strikes counts the refusals that may have been the BAT's while a copy was unanswered.
	Strikes int `json:"strikes,omitempty"`
	// Shortfalls counts the restore replies that held only some of its signatures.
	Shortfalls int `json:"shortfalls,omitempty"`
	// UntoldSince is when questions about its quote began to be refused without a code.
	UntoldSince int64 `json:"untoldSince,omitempty"`
	// VoidsRefused counts the voids against it that the mint has refused for good.
	VoidsRefused      int   `json:"voidsRefused,omitempty"`
	VoidsRefusedSince int64 `json:"voidsRefusedSince,omitempty"`
	// Imported: it came with a backup, so it may have run long ago, and its counters are not this database's to free.
	Imported bool `json:"imported,omitempty"`
	// Spends is, for a void, how many of Reserved it takes.
	Spends int `json:"spends,omitempty"`
	// OtherMessage: under SIG_ALL it signs the message that the mint's version does not suggest.
	OtherMessage bool `json:"otherMessage,omitempty"`
	// Ephemerals are the keys that go into the token with blinded locks, by the ref of each secret.
	Ephemerals map[string]string `json:"ephemerals,omitempty"`
}

// Counters is how many the plan takes, from its Counter on. Locked outputs take none.
func Counters(plan wallet.Plan) (count int) {
	for _, o := range plan.Outputs {
		if !lock.IsLocked(o.Secret) {
			count++
		}
	}
	return count
}

// HasLocked reports whether the request has outputs that no restore from the seed would find.
func (r *Request) HasLocked() bool { return Counters(r.Plan) < len(r.Outputs) }

// Urgency is how soon an unfinished operation is looked at, and from which budget.
type Urgency string

// The urgencies.
const (
	Urgent   Urgency = "urgent"   // money is on its way
	Blocked  Urgency = "blocked"  // it waits for a login, a BAT or the app's consent
	Expected Urgency = "expected" // an invoice may be paid at any moment
	Idle     Urgency = "idle"     // only the history is waiting
)

// Look is the next time that the wallet sees to an operation of its own accord.
type Look struct {
	At      int64   `json:"at"`
	Urgency Urgency `json:"urgency"`
	// Since is when it took on that urgency.
	Since int64 `json:"since"`
}

// EntryKey is also the name of the lock that gives an operation one runner.
func (b *Books) EntryKey(id string) string { return b.place.Wallet + "entry/" + id }

// Entry returns nil if there is no such operation.
func (b *Books) Entry(id string) *Entry { return load[Entry](b, b.EntryKey(id)) }

// Entries returns operations that an index names.
func (b *Books) Entries(ids []string) []*Entry {
	keys := make([]string, len(ids))
	for i, id := range ids {
		keys[i] = b.EntryKey(id)
	}
	b.Require(keys...)
	entries := make([]*Entry, len(ids))
	for i, id := range ids {
		if entries[i] = b.Entry(id); entries[i] == nil {
			panic(Damaged{})
		}
	}
	return entries
}

// Save stores an entry, and keeps the purse's index of unfinished ones true to it.
func (b *Books) Save(e *Entry) {
	e.Revision++
	b.put(b.EntryKey(e.ID), e)
	if _, indexed := b.Purse().Open[e.ID]; !indexed && e.Stage == "" {
		return
	}
	p := b.ChangePurse()
	if e.Stage == "" {
		delete(p.Open, e.ID)
		delete(p.Looks, e.ID)
		return
	}
	if p.Open[e.ID] = Total(e.Reserved); e.Offline {
		p.Open[e.ID] += e.Amount - min(e.Gained, e.Amount)
	}
}

// Total adds up coins whose sum has been checked.
func Total(coins []wallet.Coin) (total amount.Amount) {
	for _, coin := range coins {
		total += coin.Amount
	}
	return total
}

// Names are hashed, since keys are not sealed.
func (b *Books) linkKey(name string) string { return b.place.Wallet + "link/" + wallet.Ref(name) }

// Linked returns the entry that a quote, token or send last led to, or nil.
func (b *Books) Linked(name string) *Entry {
	if id := load[string](b, b.linkKey(name)); id != nil {
		return b.Entries([]string{*id})[0]
	}
	return nil
}

// AllLinked returns the entries that names lead to, and asks for them in two rounds.
func (b *Books) AllLinked(names []string) []*Entry {
	keys := make([]string, len(names))
	for i, name := range names {
		keys[i] = b.linkKey(name)
	}
	b.Require(keys...)
	var ids []string
	for _, key := range keys {
		if id := load[string](b, key); id != nil {
			ids = append(ids, *id)
		}
	}
	return b.Entries(ids)
}

// Link makes name lead to the entry id.
func (b *Books) Link(name, id string) { b.put(b.linkKey(name), &id) }
