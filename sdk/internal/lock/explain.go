package lock

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"nutveil/sdk/ecash"
)

// Date writes a time in seconds for a message.
func Date(seconds int64) string { return time.Unix(seconds, 0).UTC().Format(time.RFC3339) }

// explain says what is missing. An attempt is nil for a path that was not open to try.
func (h *Holder) explain(c *Condition, aim Aim, main, refund *attempt) error {
	switch {
	case aim == TakeBack && !c.Timed:
		return locked("The token's lock has no refund path, so it can never be taken back.")
	case aim == TakeBack && refund == nil:
		return locked("The token is locked until " + Date(c.Locktime) + ". It can be taken back after that, by the mint's clock.")
	case aim == TakeBack:
		return locked("The token's refund goes to another key: " + refund.missing() + ". Give that key to receive.")
	case aim == Keep && main != nil && main.count() > 0:
		return locked("The token is not locked to this wallet alone, so it cannot be accepted offline. It is also locked to " + main.missing() + ".")
	}
	message := "The token is locked to a hash (HTLC). Pass its preimage."
	switch {
	case main == nil && h.preimage != "":
		message = "The token is locked to a hash, and the preimage is not that of the hash."
	case main != nil && main.Required == 1:
		message = "The token is locked (" + c.Kind() + ") to a key that this wallet lacks: " + main.missing() + ". Pass it in `keys` or `signers`."
	case main != nil:
		message = "The token is locked to " + strconv.Itoa(main.Required) + " signatures, and this wallet can give " + strconv.Itoa(main.count()) +
			". Pass more of its keys in `keys` or `signers`: " + main.missing() + "."
	}
	if main != nil && main.proof.Ephemeral != "" && len(h.signers) > 0 {
		message += " Its keys are blinded, which takes the private key: a signer cannot open it."
	}
	if c.Timed && refund == nil {
		message += " Its refund path opens after " + Date(c.Locktime) + "."
	}
	return locked(message)
}

// missing names the keys that nothing signs for, by their start.
func (a *attempt) missing() string {
	var names []string
	for i, key := range inHex(a.Keys) {
		if !a.held[i].signs() {
			names = append(names, key[:12]+"…")
		}
	}
	if a.proof.Ephemeral != "" {
		return strings.Join(names, ", ") + " (blinded)"
	}
	return strings.Join(names, ", ")
}

// View is a token's lock as an app sees it.
type View struct {
	// To and Refund are in compressed hex. A blinded key that differs between the proofs is "".
	To             []string `json:"to"`
	Required       int      `json:"required"`
	Hash           string   `json:"hash,omitempty"`
	Until          *int64   `json:"until,omitempty"`
	Refund         []string `json:"refund"`
	RefundRequired int      `json:"refundRequired"`
	Blind          bool     `json:"blind"`
	SignAll        bool     `json:"signAll"`
	// Mixed: its proofs do not all have one lock that can be read. Nothing else is set, so that none is taken for that of all.
	Mixed bool `json:"mixed"`
}

// Show returns nil for proofs that are all plain.
func Show(proofs []ecash.Proof) (shown *View) {
	for i, p := range proofs {
		c, err := Parse(p.Secret)
		var next *View
		if c != nil {
			next = &View{inHex(c.Main.Keys), c.Main.Required, c.Hash, nil, inHex(c.Refund.Keys), c.Refund.Required, p.Ephemeral != "", c.SignAll, false}
			if c.Timed {
				next.Until = new(c.Locktime * 1000)
			}
		}
		if i == 0 {
			shown = next
		}
		if err != nil || c != nil && c.Doubtful || !shown.isLike(next) {
			return &View{To: []string{}, Refund: []string{}, Mixed: true}
		}
		if next != nil {
			keepCommon(shown.To, next.To)
			keepCommon(shown.Refund, next.Refund)
		}
	}
	return shown
}

// keepCommon blanks the keys that differ. Anyone can call a proof blinded, to pass the first one's key off as that of all.
func keepCommon(shown, other []string) {
	for i := range shown {
		if shown[i] != other[i] {
			shown[i] = ""
		}
	}
}

func (s *View) isLike(other *View) bool {
	if s == nil || other == nil {
		return s == other
	}
	sameKeys := func(a, b []string) bool { return len(a) == len(b) && (s.Blind || slices.Equal(a, b)) }
	return sameKeys(s.To, other.To) && sameKeys(s.Refund, other.Refund) && s.Required == other.Required && s.RefundRequired == other.RefundRequired &&
		s.Hash == other.Hash && s.Blind == other.Blind && s.SignAll == other.SignAll &&
		(s.Until == nil) == (other.Until == nil) && (s.Until == nil || *s.Until == *other.Until)
}
