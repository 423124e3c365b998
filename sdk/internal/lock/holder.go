package lock

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"nutveil/sdk/bdhke"
	"nutveil/sdk/codec"
	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/curve"
	"nutveil/sdk/keys"
)

// Means are what a call brings to open a token, besides the seed. They are never stored.
type Means struct {
	// Keys are private. Signers are the public keys for which the app signs.
	Keys     []string `json:"keys,omitempty"`
	Signers  []string `json:"signers,omitempty"`
	Preimage string   `json:"preimage,omitempty"`
}

// Aim is what a token is opened for.
type Aim int

// The aims.
const (
	Redeem   Aim = iota // by whichever path is open
	TakeBack            // by the refund path
	Keep                // by the main path, every key of which must be the holder's
)

// Holder looks for the ways to open proofs.
type Holder struct {
	Seed *Seed
	// GivenOut is how many of the seed's receiving keys are known to be in use. Open raises it.
	GivenOut int
	// Now is the earliest that the mint's clock can be, in seconds.
	Now int64
	// OldMint: it wants a preimage of some kind also for a refund, and may close the main path at the locktime.
	OldMint bool
	// Awaited is set when Open fails and a refund path would be open after that locktime.
	Awaited int64

	given    []keys.KeyPair
	signers  []bdhke.Point
	preimage string
	// useful are the seed's keys that have opened a proof, and so are likely to open the next.
	useful []keys.KeyPair
	work   int
	// tookOpenPath: a proof has been taken by a path that is open to anyone, for want of its keys.
	tookOpenPath bool
}

// Way is how one proof is opened.
type Way struct {
	*Condition
	ByRefund bool
	// Signers must each sign. BySeed: it takes no key or signer that the call brought.
	Signers []bdhke.Point
	BySeed  bool

	private []bdhke.Scalar
	// brought are others' signatures that came with the token.
	brought  []string
	preimage *string
}

const (
	// MaxMeans is the most keys, and the most signers, of one call.
	MaxMeans = 100
	// nearKeys is how far beyond GivenOut the first search goes.
	nearKeys = 20
	// maxWork, in multiplications, keeps a token from holding the core for more than some seconds.
	maxWork = 200_000
	// maxGroups bounds the requests, and so the BATs, that the locks of one token can call for.
	maxGroups = 20
	// verifyWork is what checking one signature costs in those.
	verifyWork = 25
)

// Use checks means, and adds them to the holder's.
func (h *Holder) Use(means Means) (err error) {
	if len(means.Keys) > MaxMeans || len(means.Signers) > MaxMeans {
		return fault.New(fault.LimitExceeded, "A call takes at most "+strconv.Itoa(MaxMeans)+" keys, and as many signers.")
	}
	h.given, h.signers = make([]keys.KeyPair, len(means.Keys)), make([]bdhke.Point, len(means.Signers))
	for i, text := range means.Keys {
		if h.given[i], err = parsePrivate("keys["+strconv.Itoa(i)+"]", text); err != nil {
			return err
		}
	}
	for i, text := range means.Signers {
		if h.signers[i], err = ParsePublic("signers["+strconv.Itoa(i)+"].pubkey", text); err != nil {
			return err
		}
	}
	if h.preimage = bare(means.Preimage); means.Preimage != "" && !codec.FillHex(make([]byte, 32), h.preimage) {
		return invalid("preimage must be 64 hex digits.")
	}
	return nil
}

// SignerIndex is the position of a way's signer among those of the means.
func (h *Holder) SignerIndex(key bdhke.Point) int { return indexOf(h.signers, key) }

// Open returns a way for each proof, which is nil for a plain one. If there is none, the error says what is missing.
func (h *Holder) Open(proofs []ecash.Proof, aim Aim) ([]*Way, error) {
	ways, groups := make([]*Way, len(proofs)), map[string]bool{}
	for i, p := range proofs {
		c, err := Parse(p.Secret)
		if c != nil {
			if groups[c.Group] = true; len(groups) > maxGroups {
				return nil, fault.New(fault.LimitExceeded, "The token has so many different SIG_ALL locks that it takes more than "+strconv.Itoa(maxGroups)+" requests. Ask for it in smaller parts.")
			}
			ways[i], err = h.open(p, c, aim)
		}
		if err != nil {
			return nil, err
		}
	}
	return ways, nil
}

// open searches ever more of the seed's keys, since most locks are to one of the first.
func (h *Holder) open(p ecash.Proof, c *Condition, aim Aim) (*Way, error) {
	preimage := cmp.Or(opens(h.preimage, c.Hash), opens(*cmp.Or(readWitness(p.Witness).Preimage, new("")), c.Hash))
	var main, refund *attempt
	if aim != TakeBack && (c.Hash == "" || preimage != "") {
		main = newAttempt(p, c, false, aim)
	}
	if aim != Keep && c.Timed && c.Locktime < h.Now {
		refund = newAttempt(p, c, true, aim)
	}
	from, attempts := 0, []*attempt{main, refund}
	if h.OldMint && len(c.Refund.Keys) > 0 {
		slices.Reverse(attempts)
	}
	for _, to := range []int{0, min(h.GivenOut+nearKeys, MaxReceivingKeys), MaxReceivingKeys} {
		for _, a := range attempts {
			// A signature holds even if the mint's clock is not yet where it seems to be, so the near keys come first.
			isOpen := a != nil && a.isRefund && len(a.Keys) == 0
			if a == nil || isOpen && to == 0 && !h.tookOpenPath {
				continue
			}
			if err := h.search(a, from, to); err != nil {
				return nil, err
			}
			if a.isMet() {
				h.tookOpenPath = h.tookOpenPath || isOpen
				return h.wayOf(a, preimage)
			}
		}
		from = to
	}
	if aim != Keep && c.Timed && refund == nil {
		h.Awaited = c.Locktime
	}
	return nil, h.explain(c, aim, main, refund)
}

// attempt is the search for the signatures of one path.
type attempt struct {
	proof ecash.Proof
	c     *Condition
	Path
	isRefund bool
	// needed is how many keys must be held: all of them where nobody else may be able to sign.
	needed   int
	mayBring bool
	held     []holding
}

// holding is what signs for one key. At most one of its first three fields is set.
type holding struct {
	private  *bdhke.Scalar
	isSigner bool
	brought  string
	bySeed   bool
}

func (h holding) signs() bool { return h != holding{} }

func newAttempt(p ecash.Proof, c *Condition, isRefund bool, aim Aim) *attempt {
	a := &attempt{proof: p, c: c, Path: c.Main, isRefund: isRefund, mayBring: aim != Keep && !c.SignAll}
	if isRefund {
		a.Path = c.Refund
	}
	if a.needed, a.held = a.Required, make([]holding, len(a.Keys)); aim == Keep {
		a.needed = len(a.Keys)
	}
	return a
}

func (a *attempt) count() int {
	return len(slices.DeleteFunc(slices.Clone(a.held), func(h holding) bool { return !h.signs() }))
}

func (a *attempt) isMet() bool { return a.count() >= a.needed }

// search tries the seed's keys from one index up to another. The first round, which has none, tries all that is at hand.
func (h *Holder) search(a *attempt, from, to int) error {
	if a.isMet() {
		return nil
	}
	if to == 0 {
		return h.tryAtHand(a)
	}
	// A chunk shares one inversion and bounds the working memory.
	const chunk = 250
	for ; from < to && !a.isMet(); from += chunk {
		pairs, err := h.Seed.first(min(from+chunk, to))
		if err == nil {
			err = h.try(a, pairs[from:], true)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (h *Holder) tryAtHand(a *attempt) error {
	if a.isRefund {
		own, err := h.Seed.refundKey(a.c)
		if err != nil {
			return err
		}
		if i := indexOf(a.Keys, own.Public); i >= 0 {
			a.held[i] = holding{private: &own.Private, bySeed: true}
		}
	}
	if err := cmp.Or(h.try(a, h.useful, true), h.try(a, h.given, false)); err != nil {
		return err
	}
	var brought []string
	if a.mayBring {
		brought = readWitness(a.proof.Witness).Signatures
	}
	for i, key := range a.Keys {
		for j := 0; j < len(brought) && !a.held[i].signs() && !a.isMet(); j++ {
			if err := h.spend(verifyWork); err != nil {
				return err
			}
			a.held[i].brought = DigestOfInput(a.proof).SignedBy(key, brought[j])
		}
		if !a.held[i].signs() {
			a.held[i].isSigner = indexOf(h.signers, key) >= 0
		}
	}
	return nil
}

// try matches candidates with the path's keys, as they are and as the proof's ephemeral key blinds them.
func (h *Holder) try(a *attempt, candidates []keys.KeyPair, bySeed bool) error {
	found := func(key, candidate int, private bdhke.Scalar) {
		a.held[key] = holding{private: &private, bySeed: bySeed}
		if pair := candidates[candidate]; bySeed && !slices.Contains(h.useful, pair) {
			h.useful, h.GivenOut = append(h.useful, pair), max(h.GivenOut, h.Seed.indexes[xOf(pair.Public)]+1)
		}
	}
	for i, candidate := range candidates {
		if key := indexOf(a.Keys, candidate.Public); key >= 0 && a.held[key].private == nil {
			found(key, i, candidate.Private)
		}
	}
	var encoded bdhke.Point
	if len(candidates) == 0 || a.isMet() || !codec.FillHex(encoded[:], a.proof.Ephemeral) {
		return nil
	}
	ephemeral, ok := curve.Decompress(encoded)
	if !ok {
		return nil
	}
	if err := h.spend(len(candidates) * (1 + len(a.Keys))); err != nil {
		return err
	}
	unblindKeys(a.Keys, a.c.firstSlot(a.isRefund), ephemeral, candidates, found)
	return nil
}

func (h *Holder) spend(work int) error {
	if h.work += work; h.work > maxWork {
		return fault.New(fault.LimitExceeded, "The token has too many different locks and signatures to check. Ask for it in smaller parts.")
	}
	return nil
}

// wayOf takes no more signatures than are required, and troubles the app's signers last.
func (h *Holder) wayOf(a *attempt, preimage string) (*Way, error) {
	way := &Way{Condition: a.c, ByRefund: a.isRefund, BySeed: true}
	left := a.Required
	for _, wanted := range []func(holding) bool{
		func(h holding) bool { return h.bySeed }, func(h holding) bool { return h.private != nil && !h.bySeed },
		func(h holding) bool { return h.brought != "" }, func(h holding) bool { return h.isSigner },
	} {
		for i, held := range a.held {
			if left == 0 || !wanted(held) {
				continue
			}
			switch left, way.BySeed = left-1, way.BySeed && held.bySeed; {
			case held.private != nil:
				way.private = append(way.private, *held.private)
			case held.isSigner:
				way.Signers = append(way.Signers, a.Keys[i])
			default:
				way.brought = append(way.brought, held.brought)
			}
		}
	}
	if a.c.Hash != "" {
		// With the true preimage, cdk would try only the receiver's keys.
		if way.preimage = &preimage; a.isRefund && h.OldMint {
			way.preimage = new(strings.Repeat("f", 64))
		} else if a.isRefund {
			way.preimage = new("")
		}
	}
	return way, checkWitnessLength(a.Required, way.preimage != nil && *way.preimage != "")
}
