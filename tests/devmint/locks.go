package devmint

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"reflect"
	"slices"
	"strconv"
)

// NUT-10, 11 and 14, as strictly as the strictest real mint. A lock that it cannot read is refused.

const maxProofText = 1024

type condition struct {
	kind string
	Data string
	Tags [][]string
}

type witness struct {
	Preimage   *string
	Signatures []string
}

func conditionOf(secret string) (c *condition, err error) {
	var parts []json.RawMessage
	c = &condition{}
	if json.Unmarshal([]byte(secret), &parts) != nil || len(parts) != 2 || json.Unmarshal(parts[0], &c.kind) != nil {
		return nil, nil
	}
	if c.kind != "P2PK" && c.kind != "HTLC" || json.Unmarshal(parts[1], c) != nil {
		return nil, errLocked
	}
	seen := map[string]bool{}
	for _, tag := range c.Tags {
		if len(tag) < 2 || seen[tag[0]] {
			return nil, errLocked
		}
		seen[tag[0]] = true
	}
	return c, nil
}

func (c *condition) tag(name string) []string {
	if i := slices.IndexFunc(c.Tags, func(tag []string) bool { return tag[0] == name }); i >= 0 {
		return c.Tags[i][1:]
	}
	return nil
}

func (c *condition) signsAll() bool { return c != nil && slices.Contains(c.tag("sigflag"), "SIG_ALL") }

func (m *Mint) checkLocks(s *settings, inputs []proof, outputs []blindedMessage, quote string) (err error) {
	if !s.Locks {
		return nil
	}
	conditions := make([]*condition, len(inputs))
	for i, p := range inputs {
		if conditions[i], err = conditionOf(p.Secret); err != nil {
			return err
		}
		if len(p.Secret) > maxProofText || len(mustJSON(p.Witness)) > maxProofText || conditions[i] == nil && p.Witness != "" && s.quirks.typedWitnesses {
			return errLocked
		}
	}
	if slices.ContainsFunc(conditions, (*condition).signsAll) {
		if slices.ContainsFunc(conditions, func(c *condition) bool { return !reflect.DeepEqual(c, conditions[0]) }) {
			return errLocked
		}
		if s.quirks.oldLocks && conditions[0].kind == "HTLC" && slices.ContainsFunc(inputs, func(p proof) bool { return p.Witness == "" }) {
			return errLocked
		}
		return m.checkWitness(s, conditions[0], inputs[0].Witness, wholeRequest(inputs, outputs, s.quirks.oldLocks)+quote)
	}
	for i, c := range conditions {
		if c != nil && err == nil {
			err = m.checkWitness(s, c, inputs[i].Witness, inputs[i].Secret)
		}
	}
	return err
}

func wholeRequest(inputs []proof, outputs []blindedMessage, old bool) (message string) {
	for _, p := range inputs {
		if message += p.Secret; !old {
			message += p.C
		}
	}
	for _, o := range outputs {
		if !old {
			message += strconv.FormatUint(o.Amount, 10)
		}
		message += o.B
	}
	return message
}

func (m *Mint) checkWitness(s *settings, c *condition, text, message string) error {
	var w witness
	_ = json.Unmarshal([]byte(text), &w)
	hasExpired := false
	if locktime := c.tag("locktime"); locktime != nil {
		at, err := strconv.ParseInt(locktime[0], 10, 64)
		if err != nil {
			return errLocked
		}
		hasExpired = at < m.now().Unix()
	}
	keys, mainIsOpen, refundIsOpen := c.tag("pubkeys"), !(hasExpired && s.quirks.oldLocks), hasExpired
	if c.kind == "P2PK" {
		keys = append([]string{c.Data}, keys...)
	} else {
		hasPreimage := w.Preimage != nil && hashesTo(*w.Preimage, c.Data)
		mainIsOpen = mainIsOpen && hasPreimage
		switch {
		case s.quirks.oldLocks && (w.Preimage == nil || *w.Preimage == ""):
			return errLocked
		case s.quirks.typedWitnesses && (hasPreimage || w.Preimage == nil && c.tag("refund") != nil):
			refundIsOpen = false
		}
	}
	digest := sha256.Sum256([]byte(message))
	if mainIsOpen && isSigned(s, keys, c.tag("n_sigs"), w.Signatures, digest) || refundIsOpen && isSigned(s, c.tag("refund"), c.tag("n_sigs_refund"), w.Signatures, digest) {
		return nil
	}
	return errLocked
}

func hashesTo(preimage, hash string) bool {
	raw, err := hex.DecodeString(preimage)
	digest := sha256.Sum256(raw)
	return err == nil && len(raw) == 32 && hex.EncodeToString(digest[:]) == hash
}

func isSigned(s *settings, keys, threshold, signatures []string, digest [32]byte) bool {
	required, signers := min(len(keys), 1), map[string]int{}
	if threshold != nil {
		if required, _ = strconv.Atoi(threshold[0]); required < 1 {
			return false
		}
	}
	for _, key := range keys {
		if len(key) != 66 || parsePoint(key) == nil {
			return false
		}
		for _, signature := range signatures {
			if verifySchnorr(key[2:], signature, digest[:]) {
				if signers[key[2:]]++; signers[key[2:]] > 1 && s.quirks.typedWitnesses {
					return false
				}
			}
		}
	}
	return len(signers) >= required
}
