package machine

import (
	"nutveil/sdk/internal/books"
	"nutveil/sdk/keyset"
	"nutveil/sdk/mint"
	"nutveil/sdk/wallet"
)

// origin is who set a task off, which decides how its requests are paced.
type origin string

const (
	byCall     origin = ""         // a call of the app's: at once
	bySweep    origin = "sweep"    // a call that looks at many operations: within the budget of a minute
	bySchedule origin = "schedule" // the wallet itself: the same, and in the background
)

// task is the memory of one call.
type task struct {
	Job    Job    `json:"job"`
	Origin origin `json:"origin,omitempty"`
	Hold   string `json:"hold,omitempty"`

	// Draft is the id of the entry that it means to make. Entry is the stored one that it works on,
	// as of Revision.
	Draft    string `json:"draft,omitempty"`
	Entry    string `json:"entry,omitempty"`
	Revision int    `json:"revision,omitempty"`

	// Topic is the question that the next event answers, put at AskedAt and Repeats times before.
	Topic   string `json:"topic,omitempty"`
	AskedAt int64  `json:"askedAt,omitempty"`
	Repeats int    `json:"repeats,omitempty"`
	// Before is the delivery of the journalled request before the copy that is out.
	Before books.Delivery `json:"before,omitempty"`

	// Signatures are those that the call's signers have given.
	Signatures map[string]string `json:"signatures,omitempty"`

	Notes notes `json:"notes,omitzero"`
	Tries tries `json:"tries,omitzero"`
}

// notes are the mint's answers since the entry last moved. Each move makes them stale.
type notes struct {
	// Reply is the success that the journalled request got.
	Reply *string `json:"reply,omitempty"`
	// Quote is the reply about the quote, or Forgotten why there was none.
	Quote     string         `json:"quote,omitempty"`
	Forgotten *books.Failure `json:"forgotten,omitempty"`
	// Overdue: the quote had expired when it was asked about.
	Overdue bool `json:"overdue,omitempty"`
	// States are by ref. Alone lists proofs whose state in a batch could not be believed.
	States map[string]mint.ProofState `json:"states,omitempty"`
	Alone  map[string]bool            `json:"alone,omitempty"`
	// Preimage is that of the hash which the proofs are locked to, if a witness has shown it.
	Preimage string `json:"preimage,omitempty"`
	// Batch is what the question about states that is out asked for.
	Batch *batch `json:"batch,omitempty"`
	// Signed is by the first of the outputs that were asked about.
	Signed map[string]*signed `json:"signed,omitempty"`
	// Looked: the mint has been asked about the token that is to be delivered again.
	Looked bool `json:"looked,omitempty"`
	// Confirming: the questions are being put a second time.
	Confirming bool `json:"confirming,omitempty"`
	// Known lists, in a search, the found proofs that the wallet had before it asked for their states.
	Known map[string]bool `json:"known,omitzero"`

	// Salt makes the made-up outputs of one question the same in each step.
	Salt string `json:"salt,omitempty"`

	Offer      *offer `json:"offer,omitempty"`
	InfoFailed bool   `json:"infoFailed,omitempty"`
	// Keysets is the mint's list while keys are fetched for it. Current: the stored terms are from that list.
	Keysets keyset.List `json:"keysets,omitzero"`
	Current bool        `json:"current,omitempty"`
}

// signed is what the mint holds for the first Asked of some outputs.
type signed struct {
	Asked int               `json:"asked"`
	Found []wallet.Restored `json:"found"`
}

// tries is what one visit to an entry has spent. Each retry may cost a BAT, so each has a bound.
type tries struct {
	Moves      int `json:"moves,omitempty"`
	Copies     int `json:"copies,omitempty"`
	Pauses     int `json:"pauses,omitempty"`
	Resends    int `json:"resends,omitempty"`
	Replans    int `json:"replans,omitempty"`
	Rebuilds   int `json:"rebuilds,omitempty"`
	Resigns    int `json:"resigns,omitempty"`
	Signings   int `json:"signings,omitempty"`
	Deliveries int `json:"deliveries,omitempty"`
	// Guessed: the quote was signed in the other format after a refusal that may have had another cause.
	Guessed bool `json:"guessed,omitempty"`
	// OtherMessage is for the next request, as in books.Request.
	OtherMessage bool `json:"otherMessage,omitempty"`
	// Stale counts the proofs that turned out to be in use elsewhere.
	Stale int `json:"stale,omitempty"`
	// Awaited lists the other operations' requests whose change has been waited for.
	Awaited []string `json:"awaited,omitempty"`
	// CatchUp is a search that must come before the next plan.
	CatchUp *CatchUp `json:"catchUp,omitempty"`
}
