package auth

import (
	"encoding/base64"
	"strconv"
	"strings"

	"nutveil/sdk/codec"
	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
)

const (
	batPrefix = "authA"
	// MaxBATLength bounds the text of one BAT; a usual one has 330 characters, or 630 with its DLEQ proof.
	MaxBATLength = 4096
	// MaxBATs is the most BATs that are minted, exported or imported at once.
	MaxBATs = 1000
)

// BAT is a blind auth token: a proof of amount 1 in the mint's auth keyset.
type BAT struct {
	ID     string      `json:"id"`
	Secret string      `json:"secret"`
	C      string      `json:"C"`
	DLEQ   *ecash.DLEQ `json:"dleq,omitempty"`
}

// Proof returns b as the ecash proof that it is.
func (b BAT) Proof() ecash.Proof {
	return ecash.Proof{Amount: 1, ID: b.ID, Secret: b.Secret, C: b.C, DLEQ: b.DLEQ}
}

func invalidBAT(problem string) error {
	return fault.New(fault.InvalidBat, "The blind auth token "+problem+".")
}

func (b BAT) check() error {
	var point [33]byte
	if b.ID == "" || b.Secret == "" || !codec.FillHex(point[:], b.C) {
		return invalidBAT("lacks a valid id, secret or C")
	}
	return nil
}

func (b BAT) encode() (string, error) {
	text := batPrefix + base64.URLEncoding.EncodeToString([]byte(wire.Body(b)))
	if len(text) > MaxBATLength {
		return "", errLongBAT
	}
	return text, b.check()
}

var (
	errLongBAT    = invalidBAT("is longer than " + strconv.Itoa(MaxBATLength) + " characters")
	errDamagedBAT = invalidBAT("is cut off or damaged")
	errManyBATs   = fault.New(fault.LimitExceeded, "From 1 to "+strconv.Itoa(MaxBATs)+" blind auth tokens are handled at once.")
)

// EncodeBAT writes b for a header, without the DLEQ proof that would link it to the login.
func EncodeBAT(b BAT) (string, error) {
	b.DLEQ = nil
	return b.encode()
}

// DecodeBAT reads one BAT in either base64 alphabet, padded or not.
func DecodeBAT(text string) (BAT, error) {
	if len(text) > MaxBATLength {
		return BAT{}, errLongBAT
	}
	text, _ = wire.Join(text)
	payload, found := strings.CutPrefix(text, batPrefix)
	if !found {
		return BAT{}, invalidBAT("does not start with " + batPrefix)
	}
	data, err := wire.Base64(payload)
	if err != nil {
		return BAT{}, errDamagedBAT
	}
	return parseBAT(data)
}

func parseBAT(data []byte) (b BAT, err error) {
	if codec.Unmarshal(data, &b) != nil {
		return BAT{}, errDamagedBAT
	}
	return b, b.check()
}

// CheckStateBody returns the request for POST /v1/auth/blind/checkstate.
func CheckStateBody(bats []BAT) string {
	bare := make([]BAT, len(bats))
	for i, b := range bats {
		bare[i] = BAT{ID: b.ID, Secret: b.Secret, C: b.C}
	}
	return wire.Body(map[string][]BAT{"auth_proofs": bare})
}

// SpendBody returns the request for POST /v1/auth/blind/spend.
func SpendBody(b BAT) string {
	b.DLEQ = nil
	return wire.Body(map[string]BAT{"auth_proof": b})
}

// CheckSpent requires the reply to SpendBody to say that b is now spent.
func CheckSpent(b BAT, reply string) error {
	const what = "reply to spending a blind auth token"
	var parsed struct{ State struct{ Y, State string } }
	if err := wire.Reply(what, reply, &parsed); err != nil {
		return err
	}
	if parsed.State.State != "SPENT" || !strings.EqualFold(parsed.State.Y, b.Proof().Y()) {
		return wire.BadReply(what, "does not say that it is spent")
	}
	return nil
}
