package machine

import (
	"cmp"
	"slices"
	"strconv"

	"nutveil/sdk/ecash"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/lock"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/mint"
	"nutveil/sdk/wallet"
)

// pauses are the waits before each repeat of something that is safe to repeat.
var pauses = []int64{200, second}

// silence resets Nutshell's limit on requests, which every request before then extends. Its refusal
// lacks CORS headers, so it looks like a blocked request.
const silence = 62 * second

var patientPauses = []int64{second, 4 * second, silence, silence}

// ask returns the reply to a request that moves no money. It returns each reply once, so the
// caller must note what it will need in later steps.
func (s *step) ask(topic string, call func() Call) (string, error) {
	event := s.answer(topic)
	if event == nil {
		s.task.Repeats = 0
		s.send(topic, call(), 0)
	}
	if event.Kind == Replied {
		return event.Reply, nil
	}
	var err error = event.Failure
	waits := pauses
	switch {
	case event.Kind == Rejected:
		err = refused{event.Refusal}
		if !isTransient(err) && !(refused{event.Refusal}).ofUsedBAT() {
			waits = nil
		}
	case !isTransient(err) || hasCode(err, codeTimeout):
		waits = nil
	case hasCode(err, "request-blocked") && s.task.Hold == s.books.RestoreKey():
		waits = patientPauses
	}
	if s.task.Repeats < len(waits) {
		s.task.Repeats++
		s.send(topic, call(), waits[s.task.Repeats-1])
	}
	return "", err
}

func (s *step) get(path string) (string, error) {
	return s.ask(path, func() Call { return Call{Path: path} })
}

const quoteTopic = "quote"

// quote returns what the mint now says of a quote. If it will say nothing, forgotten is its refusal.
func (s *step) quote(kind books.Kind, want mint.Quote) (quote mint.Quote, forgotten, err error) {
	n := &s.task.Notes
	if n.Quote == "" && n.Forgotten == nil {
		path, err := want.Path(string(kind))
		if err != nil {
			return want, nil, err
		}
		if n.Quote, err = s.ask(quoteTopic, func() Call { return Call{Path: path} }); isFinalRefusal(err) {
			n.Forgotten = failureOf(err)
		} else if err != nil {
			return want, nil, err
		}
	}
	if n.Forgotten != nil {
		return want, n.Forgotten, nil
	}
	quote, err = mint.ParseQuote(n.Quote, want)
	return quote, nil, err
}

// batch is one question about states. If it has more Ys than Refs, the last Y is of no proof.
type batch struct {
	Refs []string `json:"refs"`
	Ys   []string `json:"ys"`
}

// states returns the state of each proof, in as many questions as the mint's bounds make it.
func (s *step) states(proofs []ecash.Proof) ([]mint.ProofState, error) {
	n := &s.task.Notes
	if n.States == nil {
		n.States = map[string]mint.ProofState{}
	}
	refs := make([]string, len(proofs))
	for i, p := range proofs {
		refs[i] = wallet.Ref(p.Secret)
	}
	for slices.ContainsFunc(refs, func(ref string) bool { return n.States[ref] == "" }) {
		reply, err := s.ask("states", func() Call {
			n.Batch = s.nextBatch(proofs, refs)
			return Call{Path: "/v1/checkstate", Body: wire.Body(map[string][]string{"Ys": n.Batch.Ys})}
		})
		if err == nil {
			err = s.noteStates(reply)
			if c, _ := lock.Parse(proofs[len(proofs)-1].Secret); c != nil && c.Hash != "" && n.Preimage == "" {
				n.Preimage = lock.PreimageIn(reply, c.Hash)
			}
		} else if s.learnBounds(err, len(n.Batch.Ys), 0) {
			continue
		}
		if err != nil {
			return nil, err
		}
	}
	states := make([]mint.ProofState, len(proofs))
	for i, ref := range refs {
		states[i] = n.States[ref]
	}
	return states, nil
}

// nextBatch ends a batch with a Y that nobody has spent. nutmix gives every unspent Y of a batch
// the state of a spent or pending one, and a proxy may hide which mint it is; that Y shows it.
func (s *step) nextBatch(proofs []ecash.Proof, refs []string) *batch {
	n, b := &s.task.Notes, &batch{}
	maxInputs, _ := s.bounds()
	for i, ref := range refs {
		if n.States[ref] != "" || n.Alone[ref] && len(b.Refs) > 0 {
			continue
		}
		b.Refs, b.Ys = append(b.Refs, ref), append(b.Ys, proofs[i].Y())
		if n.Alone[ref] || len(b.Refs) >= maxInputs-1 {
			break
		}
	}
	if len(b.Refs) > 1 {
		b.Ys = append(b.Ys, ecash.Proof{Secret: s.randomText()}.Y())
	}
	return b
}

func (s *step) randomText() string {
	return strconv.FormatUint(s.random.Uint64(), 36) + strconv.FormatUint(s.random.Uint64(), 36)
}

func (s *step) noteStates(reply string) error {
	n := &s.task.Notes
	states, err := mint.ParseStatesOf(reply, n.Batch.Ys)
	if err != nil {
		return err
	}
	spreads := len(states) > len(n.Batch.Refs) && states[len(states)-1] != mint.Unspent
	if spreads && n.Alone == nil {
		n.Alone = map[string]bool{}
	}
	for i, ref := range n.Batch.Refs {
		if spreads && states[i] != mint.Unspent {
			n.Alone[ref] = true
		} else {
			n.States[ref] = states[i]
		}
	}
	n.Batch = nil
	return nil
}

// signatures returns what the mint has signed of outputs (NUT-09), in as many questions as its bounds make it.
func (s *step) signatures(outputs []ecash.Output) ([]wallet.Restored, error) {
	if len(outputs) == 0 || !s.Info.Features.Restore {
		return nil, nil
	}
	n, first := &s.task.Notes, outputs[0].Blinded
	if n.Signed == nil {
		n.Signed = map[string]*signed{}
	}
	known := cmp.Or(n.Signed[first], &signed{})
	n.Signed[first] = known
	for known.Asked < len(outputs) {
		_, maxOutputs := s.bounds()
		asked := outputs[known.Asked:min(known.Asked+maxOutputs, len(outputs))]
		topic := "signatures " + asked[0].Blinded + strconv.Itoa(len(asked))
		reply, err := s.ask(topic, func() Call { return Call{Path: "/v1/restore", Body: wallet.RestoreBody(asked)} })
		if s.learnBounds(err, 0, len(asked)) {
			continue
		}
		if err != nil {
			return nil, err
		}
		found, err := wallet.ParseRestored(asked, reply)
		if err != nil {
			return nil, err
		}
		for _, r := range found {
			known.Found = append(known.Found, wallet.Restored{Position: known.Asked + r.Position, Signature: r.Signature})
		}
		known.Asked += len(asked)
	}
	return known.Found, nil
}
