// Package creq reads and writes payment requests, as creqA (NUT-18) and creqb1 (NUT-26), and the
// payload that pays one. It checks their form; whether a mint, lock or transport will do is for the caller.
package creq

import (
	"slices"
	"strconv"

	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
)

// Limits on what is read and written.
const (
	MaxTextBytes = 20_000
	// MaxEntries bounds each of a request's lists of mints, methods and transports.
	MaxEntries = 100
)

// The types of transport that NUT-18 defines.
const (
	Nostr = "nostr"
	Post  = "post"
)

// Request asks for ecash. Amount is 0 if the payer chooses it. Without Transports it is paid in-band.
type Request struct {
	ID        string        `json:"id,omitempty"`
	Amount    amount.Amount `json:"amount,omitempty"`
	Unit      string        `json:"unit,omitempty"`
	SingleUse bool          `json:"singleUse,omitempty"`
	Mints     []string      `json:"mints,omitempty"`
	// MintsPreferred allows other mints than Mints.
	MintsPreferred bool        `json:"mintsPreferred,omitempty"`
	Methods        []Method    `json:"methods,omitempty"`
	Description    string      `json:"description,omitempty"`
	Transports     []Transport `json:"transports,omitempty"`
	Lock           *Lock       `json:"lock,omitempty"`
}

// Method is a way to melt that the payer's mint must offer. Fee is owed on top from a mint that is not listed.
type Method struct {
	Name string        `json:"name"`
	Fee  amount.Amount `json:"fee,omitempty"`
}

// Transport is a way to deliver the payment. An unknown type in a creqb1 is its number, with Target in hex.
type Transport struct {
	Type   string     `json:"type"`
	Target string     `json:"target"`
	Tags   [][]string `json:"tags,omitempty"`
}

// Lock is the NUT-10 condition that the ecash must have. An unknown kind in a creqb1 is its number.
type Lock struct {
	Kind string     `json:"kind"`
	Data string     `json:"data"`
	Tags [][]string `json:"tags,omitempty"`
}

func invalid(problem string) error {
	return fault.New(fault.InvalidRequest, "The payment request "+problem+".")
}

var (
	errTooLong  = fault.New(fault.LimitExceeded, "A payment request's text is at most "+strconv.Itoa(MaxTextBytes)+" bytes.")
	errDamaged  = invalid("is cut off or damaged. Copy the whole of it again")
	errRepeated = invalid("states a field twice")
	errNotText  = invalid("has text that is not UTF-8")
)

func (r Request) check() error {
	switch {
	case max(len(r.Mints), len(r.Methods), len(r.Transports)) > MaxEntries:
		return fault.New(fault.LimitExceeded, "A payment request lists at most "+strconv.Itoa(MaxEntries)+" each of mints, methods and transports.")
	case r.Amount != 0 && r.Unit == "":
		return invalid("has an amount but no unit")
	case slices.Contains(r.Mints, ""):
		return invalid("lists a mint without a URL")
	case r.Lock != nil && (r.Lock.Kind == "" || r.Lock.Data == "" || hasEmpty(r.Lock.Tags)):
		return invalid("has a lock without a kind or data, or with an empty tag")
	}
	for _, m := range r.Methods {
		if m.Name == "" {
			return invalid("lists a method without a name")
		}
	}
	for _, t := range r.Transports {
		if t.Type == "" || t.Target == "" || hasEmpty(t.Tags) {
			return invalid("has a transport without a type or target, or with an empty tag")
		}
	}
	return nil
}

func hasEmpty(tags [][]string) bool {
	return slices.ContainsFunc(tags, func(tag []string) bool { return len(tag) == 0 })
}

// finish returns what an encoder wrote, unless Find would refuse it.
func finish(text string, err error) (string, error) {
	if err == nil {
		_, err = Find(text)
	}
	if err != nil {
		return "", err
	}
	return text, nil
}
