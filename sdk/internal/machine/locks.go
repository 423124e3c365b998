package machine

import (
	"cmp"
	"slices"

	"nutveil/sdk/amount"
	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/lock"
	"nutveil/sdk/quirks"
)

const (
	// locktimeMargin, in seconds, is how far the mint's clock can be behind the best guess at it.
	locktimeMargin = 4
	// maxSignings bounds what one call asks of the app's signers. It takes more than one for each
	// only where other operations keep changing the outputs that SIG_ALL covers.
	maxSignings = 200
	signTopic   = "sign"
)

// opening is the ways to open some proofs. A way is nil for a plain one.
type opening struct {
	*lock.Holder
	ways []*lock.Way
}

func (s *step) findWays(proofs []ecash.Proof, means lock.Means, aim lock.Aim) (o opening, err error) {
	o.Holder = &lock.Holder{Seed: s.deriver.locks, Now: s.mintNow() - locktimeMargin + 1, OldMint: s.usesOldLocks()}
	if err := o.Use(means); err != nil {
		return o, err
	}
	if slices.ContainsFunc(proofs, mayBeLocked) {
		o.GivenOut = int(min(s.books.Counter(books.ReceivingKeys).Next, lock.MaxReceivingKeys))
	}
	o.ways, err = o.Open(proofs, aim)
	return o, err
}

func mayBeLocked(p ecash.Proof) bool {
	c, err := lock.Parse(p.Secret)
	return c != nil || err != nil
}

// usesOldLocks goes by the mint's version, and tries the other way once it has refused a request.
func (s *step) usesOldLocks() bool {
	return quirks.HasOldLocks(s.Info.Version) != s.task.Tries.OtherMessage
}

// openNow is findWays by the mint's present clock. It waits out a locktime that is passing just now.
func (s *step) openNow(proofs []ecash.Proof, means lock.Means, aim lock.Aim) (opening, error) {
	o, err := s.findWays(proofs, means, aim)
	if o.Awaited != 0 || slices.ContainsFunc(o.ways, func(way *lock.Way) bool { return way != nil && way.ByRefund }) {
		skew := s.books.Traits().Skew
		if s.readClock(); s.books.Traits().Skew != skew {
			o, err = s.findWays(proofs, means, aim)
		}
	}
	if o.Awaited != 0 && o.Awaited <= s.mintNow()+1 {
		s.wait((o.Awaited + locktimeMargin - s.mintNow()) * second)
	}
	return o, err
}

// witnesses returns one for each of the ways, over its digest. It asks each outside signer once, for all that it must sign.
func (s *step) witnesses(o opening, digests []lock.Digest) ([]string, error) {
	outside := make([][]string, len(o.ways))
	var question *Signing
	var key [33]byte
	for i, way := range o.ways {
		if way == nil || digests[i] == "" {
			continue
		}
		for _, signer := range way.Signers {
			index := o.SignerIndex(signer)
			signature, has := s.task.Signatures[signingName(index, digests[i])]
			if has {
				outside[i] = append(outside[i], signature)
			} else if question == nil || question.Signer == index {
				question, key = cmp.Or(question, &Signing{Signer: index}), signer
				question.Digests = append(question.Digests, digests[i])
			}
		}
	}
	if question != nil {
		if err := s.askSigner(*question, key); err != nil {
			return nil, err
		}
		return s.witnesses(o, digests)
	}
	witnesses := make([]string, len(o.ways))
	for i, way := range o.ways {
		var err error
		if way != nil && digests[i] == "" {
			witnesses[i] = way.Unsigned()
		} else if way != nil {
			witnesses[i], err = way.Witness(digests[i], outside[i])
		}
		if err != nil {
			return nil, err
		}
	}
	return witnesses, nil
}

func signingName(signer int, digest lock.Digest) string {
	return string(rune('A'+signer)) + string(digest)
}

var errSignerWrong = fault.New(fault.TokenLocked, "A signer did not give a BIP-340 signature of the digest by its key, so the token stays locked. It must sign the digest as it is, without hashing it again.")

var errWitnessRefused = fault.New(fault.TokenLocked, "The mint refused what opens the token's lock. If the lock has a time, the mint's clock may differ from this device's.")

// askSigner notes the signatures that it returns without an error for.
func (s *step) askSigner(question Signing, key [33]byte) error {
	topic := signTopic + signingName(question.Signer, question.Digests[0])
	event := s.answer(topic)
	if event == nil {
		if s.task.Tries.Signings++; s.task.Tries.Signings > maxSignings {
			return errInUse
		}
		s.out.Sign = &question
		s.suspend(topic)
	}
	if event.Failure != nil {
		return event.Failure
	}
	if s.task.Signatures == nil {
		s.task.Signatures = map[string]string{}
	}
	for i, digest := range question.Digests {
		if i >= len(event.Signatures) || digest.SignedBy(key, event.Signatures[i]) == "" {
			return errSignerWrong
		}
		s.task.Signatures[signingName(question.Signer, digest)] = digest.SignedBy(key, event.Signatures[i])
	}
	return nil
}

// signInputs returns the witnesses that a token is held with. Under SIG_ALL they lack the signatures,
// which cover a request. So an entry holds no key, and all but SIG_ALL can go on without the call.
func (s *step) signInputs(o opening, proofs []ecash.Proof) ([]string, error) {
	digests := make([]lock.Digest, len(proofs))
	for i, way := range o.ways {
		if way != nil && !way.SignAll {
			digests[i] = lock.DigestOfInput(proofs[i])
		}
	}
	witnesses, err := s.witnesses(o, digests)
	if given := uint64(o.GivenOut); err == nil && given > 0 && given > s.books.Counter(books.ReceivingKeys).Next {
		s.books.ChangeCounter(books.ReceivingKeys).Next = given
		s.books.Keep()
	}
	return witnesses, err
}

func withWitnesses(proofs []ecash.Proof, witnesses []string) []ecash.Proof {
	proofs = slices.Clone(proofs)
	for i := range proofs {
		proofs[i].Witness = witnesses[i]
	}
	return proofs
}

func groupOf(p ecash.Proof) string {
	if c, _ := lock.Parse(p.Secret); c != nil {
		return c.Group
	}
	return ""
}

// gatherGroup moves the most valuable proofs that can share a request to the front, and counts them.
// So a group that is not worth its fee holds up no other.
func gatherGroup(held []ecash.Proof) (count int) {
	groups, values := make([]string, len(held)), map[string]amount.Amount{}
	for i, p := range held {
		groups[i] = groupOf(p)
		values[groups[i]] += p.Amount
	}
	best := slices.MaxFunc(groups, func(a, b string) int { return cmp.Compare(values[a], values[b]) })
	var first, others []ecash.Proof
	for i, p := range held {
		if groups[i] == best {
			first = append(first, p)
		} else {
			others = append(others, p)
		}
	}
	copy(held, append(first, others...))
	return len(first)
}

// openAll finds the way for a group under SIG_ALL, of which one witness stands for all.
func (s *step) openAll(e *books.Entry, inputs []ecash.Proof) (opening, error) {
	means, aim := lock.Means{}, lock.Redeem
	if e.Kind == books.Reclaim {
		aim = lock.TakeBack
	} else if call := s.task.Job.Receive; call != nil {
		means = call.Means
	}
	return s.openNow(inputs[:1], means, aim)
}

// signAll gives the first of a request's inputs the witness for all.
func (s *step) signAll(o opening, inputs []ecash.Proof, outputs []ecash.Output) ([]ecash.Proof, error) {
	inputs = lock.InOrder(inputs)
	witnesses, err := s.witnesses(o, []lock.Digest{lock.DigestOfAll(inputs, outputs, "", s.usesOldLocks())})
	others := ""
	if s.usesOldLocks() {
		// Such a mint looks for a preimage on every input.
		others = o.ways[0].Unsigned()
	}
	return withWitnesses(inputs, append(witnesses, slices.Repeat([]string{others}, len(inputs))...)), err
}

func lockedSecrets(proofs []ecash.Proof) (secrets []string) {
	for _, p := range proofs {
		if mayBeLocked(p) {
			secrets = append(secrets, p.Secret)
		}
	}
	return secrets
}
