package lock

import (
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"

	"nutveil/sdk/bdhke"
	"nutveil/sdk/codec"
	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/keys"
)

type witness struct {
	// cdk takes a witness without a preimage for one of P2PK, so a refund has an empty one.
	Preimage   *string  `json:"preimage,omitempty"`
	Signatures []string `json:"signatures"`
}

// readWitness gives nothing for a witness that no mint would read.
func readWitness(text string) (w witness) {
	if len(text) > MaxLength || codec.Unmarshal([]byte(text), &w) != nil {
		return witness{}
	}
	return w
}

// checkWitnessLength measures as cdk does, with the quotes escaped.
func checkWitnessLength(signatures int, withPreimage bool) error {
	w, most := witness{Signatures: slices.Repeat([]string{strings.Repeat("0", 128)}, signatures)}, "7"
	if withPreimage {
		w.Preimage, most = new(strings.Repeat("0", 64)), "6"
	}
	if len(wire.Body(wire.Body(w))) > MaxLength {
		return fault.New(fault.LimitExceeded, "The lock takes "+strconv.Itoa(signatures)+" signatures, and mints accept no witness with more than "+most+", so it could never be opened.")
	}
	return nil
}

// opens returns preimage in lower case if it hashes to hash, and otherwise "".
func opens(preimage, hash string) string {
	var raw [32]byte
	if !codec.FillHex(raw[:], preimage) {
		return ""
	}
	if digest := sha256.Sum256(raw[:]); hex.EncodeToString(digest[:]) != hash {
		return ""
	}
	return hex.EncodeToString(raw[:])
}

// PreimageIn returns the preimage of hash from the witnesses in a reply about proofs' states (NUT-07), or "".
func PreimageIn(reply, hash string) string {
	var parsed struct{ States []struct{ Witness codec.Raw } }
	if wire.Reply("reply", reply, &parsed) != nil {
		return ""
	}
	for _, state := range parsed.States {
		// Some mints send the object, and not its text.
		text := string(state.Witness)
		_ = codec.Unmarshal(state.Witness, &text)
		// The receiver wrote it, and may have chosen a spelling that the mint's parser alone reads as
		// meant. So every string in it is tried, in all the forms of hex that Nutshell takes.
		for _, value := range stringsIn(text) {
			raw, isHex := codec.DecodeHex(strings.Join(strings.Fields(value), ""))
			if isHex && string(digestOf(string(raw))) == hash {
				return hex.EncodeToString(raw)
			}
		}
	}
	return ""
}

// stringsIn lists the strings of a text that need only be JSON as far as they go.
func stringsIn(text string) (values []string) {
	for i, start := 0, -1; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case c == '"' && start < 0:
			start = i
		case c == '"':
			var value string
			_ = codec.Unmarshal([]byte(text[start:i+1]), &value)
			values, start = append(values, value), -1
		}
	}
	return values
}

// Digest is what a witness signs, in hex.
type Digest string

func digestOf(message string) Digest {
	sum := sha256.Sum256([]byte(message))
	return Digest(hex.EncodeToString(sum[:]))
}

// DigestOfInput is for SIG_INPUTS.
func DigestOfInput(p ecash.Proof) Digest { return digestOf(p.Secret) }

// DigestOfAll is for SIG_ALL, over a request in its order. quote is set for a melt. The old message lacks C and amounts.
func DigestOfAll(inputs []ecash.Proof, outputs []ecash.Output, quote string, old bool) Digest {
	var message strings.Builder
	for _, p := range inputs {
		if message.WriteString(p.Secret); !old {
			message.WriteString(p.C)
		}
	}
	for _, o := range outputs {
		if !old {
			message.WriteString(o.Amount.String())
		}
		message.WriteString(o.Blinded)
	}
	return digestOf(message.String() + quote)
}

func (d Digest) bytes() []byte {
	raw, _ := codec.DecodeHex(string(d))
	return raw
}

// SignedBy returns signature in lower-case hex if key made it for the digest, and otherwise "".
func (d Digest) SignedBy(key bdhke.Point, signature string) string {
	var raw [64]byte
	if !codec.FillHex(raw[:], strings.TrimSpace(signature)) || !keys.Verify(key, d.bytes(), raw) {
		return ""
	}
	return hex.EncodeToString(raw[:])
}

// Witness signs digest. outside has the signatures of the way's Signers.
func (way *Way) Witness(digest Digest, outside []string) (string, error) {
	w := witness{way.preimage, append(append([]string{}, way.brought...), outside...)}
	for _, private := range way.private {
		signature, err := keys.Sign(private, digest.bytes())
		if err != nil {
			return "", err
		}
		w.Signatures = append(w.Signatures, hex.EncodeToString(signature[:]))
	}
	if w.Preimage == nil && len(w.Signatures) == 0 {
		return "", nil
	}
	return wire.Body(w), nil
}

// Unsigned is the part of a witness that holds for any request, which is kept for SIG_ALL.
func (way *Way) Unsigned() string {
	if way.preimage == nil {
		return ""
	}
	return wire.Body(witness{way.preimage, []string{}})
}
