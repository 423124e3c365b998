// Package machine is every operation of a wallet as a pure function: [Step] takes stored records,
// an event and the time, and returns changes to commit and the next action. The host, which is
// js/src/wallet/loop.ts or the simulator, commits the changes and only then performs the action.
//
// What must survive a crash is in the records, as a named books.Stage. What one call has learnt or
// tried is in its task, which the host carries from step to step and may lose at any moment.
//
// Each step runs the task's job from its top. Code that needs something from outside asks for it:
// if the answer is in the task it goes on, and otherwise the step ends there, with the question as
// its action. So the code of a stage reads in a straight line, under one rule: ask first, then change.
package machine

import (
	"encoding/json"

	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/creq"
	"nutveil/sdk/internal/lock"
	"nutveil/sdk/mint"
	"nutveil/sdk/quirks"
)

// Input is all that a step knows.
type Input struct {
	Setting Setting `json:"setting"`
	// Job starts a task. Later steps pass the Task of the step before, and the Event that ended its action.
	Job   *Job            `json:"job,omitempty"`
	Task  json.RawMessage `json:"task,omitempty"`
	Event *Event          `json:"event,omitempty"`

	Records books.Records `json:"records"`
	// Now is the device's time in milliseconds.
	Now int64 `json:"now"`
	// Entropy is new and unguessable at each step. A step that is repeated for a Need keeps it, and its Now.
	Entropy string `json:"entropy"`
}

// Setting is the wallet that a step works for. For a job that spans mints it has no Mint or Info.
type Setting struct {
	Mint string `json:"mint"`
	// Former are the URLs that the mint has had, its first one first.
	Former []string    `json:"former,omitempty"`
	Unit   string      `json:"unit"`
	Place  books.Place `json:"place"`
	Info   mint.Info   `json:"info,omitzero"`
	// Sockets: the app allows them (NUT-17). Transports are the types that it can deliver by, besides POST.
	Sockets    bool     `json:"sockets,omitempty"`
	Transports []string `json:"transports,omitempty"`
	// LockedOut: requests that need a credential cannot be sent until the user logs in.
	LockedOut bool `json:"lockedOut"`
}

// Happening is how an action ended.
type Happening string

// The happenings. A wait ends without one.
const (
	Replied  Happening = "replied"  // with a success, in Reply; or from another server, with any Status
	Rejected Happening = "rejected" // the mint answered with Refusal
	Lost     Happening = "lost"     // the request left, and Failure came instead of an answer
	Withheld Happening = "withheld" // Failure kept the request from leaving
	Returned Happening = "returned" // other tasks or the signer ended, with Result, Ended, Signatures or Failure
)

// Event is the end of the last action.
type Event struct {
	Kind       Happening       `json:"kind"`
	Reply      string          `json:"reply,omitempty"`
	Refusal    *quirks.Refusal `json:"refusal,omitempty"`
	Failure    *books.Failure  `json:"failure,omitempty"`
	Result     *Result         `json:"result,omitempty"`
	Signatures []string        `json:"signatures,omitempty"`
	Status     int             `json:"status,omitempty"`
	Ended      []Ended         `json:"ended,omitempty"`
}

// Errand is a task for the wallet at another mint, or for this setting if Mint is empty.
type Errand struct {
	Mint string          `json:"mint"`
	Task json.RawMessage `json:"task"`
}

// Ended is the last Output of an errand.
type Ended struct {
	Result    *Result        `json:"result,omitempty"`
	Failure   *books.Failure `json:"failure,omitempty"`
	Operation string         `json:"operation,omitempty"`
	Pending   string         `json:"pending,omitempty"`
}

// Output tells the host what to do, in the order of its fields.
type Output struct {
	// Need lists records to lend. The host then repeats the step, and nothing else is set.
	Need []string `json:"need,omitempty"`
	// Changes are committed at once, if no record that was lent has changed. null deletes.
	Changes  books.Records `json:"changes,omitempty"`
	Progress *Progress     `json:"progress,omitempty"`
	// Pending names the task's operation while that goes on, whatever becomes of the task.
	Pending string `json:"pending,omitempty"`

	// Result or Failure ends the task. Operation names the entry that a failure is about.
	Result    *Result        `json:"result,omitempty"`
	Failure   *books.Failure `json:"failure,omitempty"`
	Operation string         `json:"operation,omitempty"`

	// Hold is the one lock to hold from here on. It spares tabs from repeating work.
	Hold string `json:"hold,omitempty"`
	// Wait is milliseconds to let pass.
	Wait int64 `json:"wait,omitempty"`
	// Listen may cut that wait short, or draw it out.
	Listen *Listening `json:"listen,omitempty"`
	// Errands run at once. With Grace, those that still run that long after one has succeeded fail with a timeout.
	Errands []Errand `json:"errands,omitempty"`
	Grace   int64    `json:"grace,omitempty"`
	// Send is a request for the mint, and Run another task to take to its end.
	Send *Call           `json:"send,omitempty"`
	Run  json.RawMessage `json:"run,omitempty"`
	// Sign is for one of the signers that the call has brought.
	Sign *Signing `json:"sign,omitempty"`
	// Ahead may be passed to Deriver.Prepare while the request is out.
	Ahead *Run `json:"ahead,omitempty"`

	// Task goes to the next step, and Reads are the records to lend it.
	Task  json.RawMessage `json:"task,omitempty"`
	Reads []string        `json:"reads,omitempty"`
}

// Call is a request to the mint: a POST if it has a body.
type Call struct {
	Path string `json:"path,omitempty"`
	// URL, in place of Path, is that of another server, which gets no credential. Via, in place of that, is one of the app's transports.
	URL         string          `json:"url,omitempty"`
	MayRedirect bool            `json:"mayRedirect,omitempty"`
	Via         *creq.Transport `json:"via,omitempty"`
	Body        string          `json:"body,omitempty"`
	// MovesMoney: it is not repeated after a refusal that may have been its own.
	MovesMoney bool `json:"movesMoney,omitempty"`
	// Patience multiplies the timeout.
	Patience int `json:"patience,omitempty"`
	// NotAfter is the device's time after which it must not leave.
	NotAfter int64 `json:"notAfter,omitempty"`
	// Anonymous: it carries no credential. Background: no call of the app's is waiting for it.
	Anonymous  bool `json:"anonymous,omitempty"`
	Background bool `json:"background,omitempty"`
}

// Listening is a subscription on a socket of the task's own. While that is up, a wait ends at a notice or after Patience.
type Listening struct {
	Path     string `json:"path"`
	Message  string `json:"message"`
	Patience int64  `json:"patience"`
}

// Signing asks the signer at that position for a signature of each digest.
type Signing struct {
	Signer  int           `json:"signer"`
	Digests []lock.Digest `json:"digests"`
}
