//go:build !js

package simulator

import (
	"crypto/sha256"
	"encoding/hex"
	"math/rand/v2"
	"slices"
	"strings"

	"nutveil/sdk/amount"
	"nutveil/sdk/ecash"
	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/lock"
	"nutveil/sdk/internal/machine"
	"nutveil/sdk/keys"
	"nutveil/sdk/quirks"
	"nutveil/sdk/token"
)

// Locked sends, refunds that race the receiver, and receiving with keys, signers and offline.

var (
	strangers = must(keys.NewKeyring([]byte("the seed of all other people")))
	// The user also has the second and third of these: one to give, and one behind a signer.
	others       = must(strangers.ReceivingKeys(0, 3))
	preimage     = strings.Repeat("5a", 32)
	preimageHash = sha256.Sum256(must(hex.DecodeString(preimage)))
	hash         = hex.EncodeToString(preimageHash[:])
)

func publicOf(i int) string { return hex.EncodeToString(others[i].Public[:]) }

func signAsOutsider(digests []lock.Digest) (signatures []string) {
	for _, digest := range digests {
		signature := must(keys.Sign(others[2].Private, must(hex.DecodeString(string(digest)))))
		signatures = append(signatures, hex.EncodeToString(signature[:]))
	}
	return signatures
}

// withPreimage is how a receiver spends a hash lock.
func withPreimage(proofs []ecash.Proof) []ecash.Proof {
	if proofs = slices.Clone(proofs); strings.Contains(proofs[0].Secret, lock.HTLC) {
		proofs[0].Witness = toJSON(object{"preimage": preimage})
	}
	return proofs
}

func (t *tab) sendLocked() {
	spec := &lock.Spec{To: []string{publicOf(0)}, Blind: t.chance(0.3), SignAll: t.chance(0.3) && !quirks.HasOldLocks(t.info.Version)}
	if t.chance(0.5) {
		spec.Hash = &hash
	}
	life := t.between(second, pick[int64](t.world, 5*second, 5*minute))
	if t.chance(0.8) {
		spec.Until = new(t.now + life)
	}
	order := books.Order{Amount: t.amountUpTo(300), IncludeFee: t.chance(0.3), Lock: spec}
	t.call("send", machine.Job{Send: &machine.Send{Order: order}}, func(sent machine.Result) {
		t.after(life+t.between(-second, 6*second), func() {
			// The receiver and the refund set out together.
			if e := t.history[sent.Operation.ID]; e.Held != nil && t.chance(0.5) {
				t.redeemLater(e.Held)
			}
			pick(t.world, t.tabs...).call("reclaim", machine.Job{Reclaim: &machine.Reclaim{ID: sent.Operation.ID}}, nil)
		})
	})
}

// issueLocked has someone else make a token.
func (m *site) issueLocked(spec lock.Spec) (proofs []ecash.Proof) {
	var seed [32]byte
	copy(seed[:], toJSON(m.random.Uint64()))
	random, ephemeral := rand.NewChaCha8(seed), ""
	var secret string
	for i := range m.between(1, 4) {
		if i == 0 || !spec.SignAll {
			secret, ephemeral, _ = spec.Secret(lock.NewSeed(strangers), random)
		}
		unique := strings.Replace(secret, `"nonce":"`, `"nonce":"`+toJSON(i), 1)
		proof := fromJSON[[]ecash.Proof](m.control("issueToken", object{"amount": amount.Amount(2 << m.random.IntN(6)), "secret": unique}))[0]
		proof.Ephemeral = ephemeral
		proofs = append(proofs, proof)
	}
	m.user.gifts = append(m.user.gifts, proofs)
	return proofs
}

func (t *tab) receiveLocked() {
	t.call("receivingKey", machine.Job{ReceivingKey: &machine.ReceivingKey{Fresh: t.chance(0.5)}}, func(given machine.Result) {
		job := &machine.Receive{Offline: t.chance(0.5), Token: token.Token{Mint: t.url, Unit: "sat"}}
		spec := lock.Spec{To: []string{given.Key}, Blind: t.chance(0.3), SignAll: t.chance(0.3)}
		isLure := false
		switch pick(t.world, "seed", "seed", "given key", "signer", "hash", "shared", "soon") {
		case "given key":
			spec.To, job.Keys = []string{publicOf(1)}, []string{hex.EncodeToString(others[1].Private[:])}
		case "signer":
			spec.To, spec.Required, spec.Blind, job.Signers = []string{given.Key, publicOf(2)}, new(2), false, []string{publicOf(2)}
		case "hash":
			spec.Hash, job.Preimage = &hash, preimage
		case "shared":
			spec.To, spec.Blind, isLure = []string{publicOf(0), given.Key}, false, true
		case "soon":
			// A clock that is days slow, and cannot be read against the mint's, misleads any wallet.
			spec.Until, isLure = new(t.now+t.between(hour, 12*hour)), !t.climate.wrongClocks
		}
		proofs := t.issueLocked(spec)
		if job.Token.Proofs = proofs; isLure {
			t.user.lures[proofs[0].Secret] = true
			t.redeemLater(proofs)
			if job.Offline {
				t.seen["lure refused"]++
			}
		}
		t.call("receive", machine.Job{Receive: job}, nil)
		if again := *job; job.Offline && t.chance(0.4) {
			// The payer shows it again, whole or in part.
			again.Token.Proofs, again.Offline = proofs[:t.between(1, int64(len(proofs)))], true
			t.after(t.between(0, pick[int64](t.world, 10, minute)), func() {
				pick(t.world, t.tabs...).call("receive", machine.Job{Receive: &again}, nil)
			})
		}
	})
}

func (d *device) checkLockedEntry(old, e *books.Entry) {
	if e.Stage == books.Handed && old.Stage != books.Handed && e.Order.Lock != nil {
		d.seen["locked send"]++
		d.user.locked = append(d.user.locked, e.Held)
		for _, p := range e.Held {
			d.require(lock.IsLocked(p.Secret) && (p.Ephemeral != "") == e.Order.Lock.Blind, "send %s hands over a proof without its lock", e.ID)
		}
	}
	d.require(!strings.Contains(toJSON(e), hex.EncodeToString(others[1].Private[:])), "%s stores a given key", e.ID)
	if e.Offline && old.Revision == 0 {
		for _, p := range e.Held {
			earlier := d.history[d.user.paid[d.name+p.Secret]]
			d.require(!d.user.lures[p.Secret], "receive %s accepts offline what someone else can spend", e.ID)
			d.require(earlier == nil || earlier.Status == books.Failed, "receive %s accepts a proof offline for the second time", e.ID)
			d.user.paid[d.name+p.Secret] = e.ID
		}
	}
	switch {
	case len(old.Held) == 0 || !lock.IsLocked(old.Held[0].Secret):
	case e.Kind == books.Receive && e.Status == books.Done:
		d.seen["unlocked"]++
	case e.Kind == books.Reclaim && e.Status == books.Done:
		d.seen["refund"]++
	case e.Kind == books.Reclaim && codeOf(e) == "token-spent":
		d.seen["refund lost the race"]++
	}
}

// auditLocks requires each payment that was taken offline to have arrived, each opened hash lock to
// show its preimage, and each refund that is open to work.
func (d *device) auditLocks() {
	for _, e := range d.entries(func(e *books.Entry) bool { return e.Offline && codeOf(e) != "cancelled" }) {
		d.require(len(d.unspent(d.user.tokens[e.ID])) == 0, "receive %s was accepted offline, and is %s %s", e.ID, e.Status, codeOf(e))
		d.seen["offline claimed"]++
	}
	for _, e := range d.entries(func(e *books.Entry) bool { return e.Order != nil && e.Order.Lock != nil && d.user.tokens[e.ID] != nil }) {
		proofs := d.user.tokens[e.ID]
		wasOpened := e.Order.Lock.Hash != nil && d.user.taken[proofs[0].Secret]
		// A refund that has lost looks done if a twin has had its very outputs signed.
		if wasOpened && !(d.climate.twins && e.Status == books.Reclaimed) || e.Preimage != "" {
			d.require(wasOpened && e.Preimage == preimage, "send %s shows the preimage %q", e.ID, e.Preimage)
			d.seen["preimage"]++
		}
		// What the receiver has left may not be worth its fee.
		if e.Stage == books.Handed && e.Order.Lock.Until != nil && !d.hasExpired(proofs) && len(d.unspent(proofs)) == len(proofs) {
			d.await(machine.Job{Reclaim: &machine.Reclaim{ID: e.ID}})
		}
	}
}
