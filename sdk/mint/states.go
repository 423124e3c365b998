package mint

import (
	"strings"

	"nutveil/sdk/ecash"
	"nutveil/sdk/internal/wire"
)

// ProofState is what a mint knows of a proof (NUT-07).
type ProofState string

// The states.
const (
	Unspent ProofState = "UNSPENT"
	InUse   ProofState = "PENDING"
	Spent   ProofState = "SPENT"
)

// CheckStateBody returns the request for POST /v1/checkstate.
func CheckStateBody(proofs []ecash.Proof) string {
	return wire.Body(map[string][]string{"Ys": ysOf(proofs)})
}

func ysOf(proofs []ecash.Proof) []string {
	ys := make([]string, len(proofs))
	for i, p := range proofs {
		ys[i] = p.Y()
	}
	return ys
}

// ParseStates returns the state of each proof, matched by Y. A proof that the reply leaves out is an error.
func ParseStates(reply string, proofs []ecash.Proof) ([]ProofState, error) {
	return ParseStatesOf(reply, ysOf(proofs))
}

// ParseStatesOf is ParseStates for a caller that has each proof's Y already.
func ParseStatesOf(reply string, ys []string) ([]ProofState, error) {
	const what = "reply on the state of proofs"
	var parsed struct {
		States []struct{ Y, State string }
	}
	if err := wire.Reply(what, reply, &parsed); err != nil {
		return nil, err
	}
	byY := make(map[string]ProofState, len(parsed.States))
	for _, s := range parsed.States {
		y, state := strings.ToLower(s.Y), ProofState(strings.ToUpper(s.State))
		if state == "RESERVED" || state == "PENDING_SPENT" { // cdk's
			state = InUse
		}
		if earlier, seen := byY[y]; seen && earlier != state {
			return nil, wire.BadReply(what, "contradicts itself")
		}
		byY[y] = state
	}
	states := make([]ProofState, len(ys))
	for i, y := range ys {
		if states[i] = byY[y]; states[i] != Unspent && states[i] != InUse && states[i] != Spent {
			return nil, wire.BadReply(what, "leaves out a proof or gives it no known state")
		}
	}
	return states, nil
}
