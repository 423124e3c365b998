// Package lock is spending conditions: P2PK and hash locks (NUT-10, 11, 14) and blinded keys (NUT-28).
//
// A sender checks a [Spec] and has [Swap] plan the locked outputs. A receiver asks a [Holder] for the
// [Way] to open each proof, and has that write the witness.
package lock

import (
	"encoding/hex"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"nutveil/sdk/bdhke"
	"nutveil/sdk/codec"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/creq"
	"nutveil/sdk/internal/wire"
)

// The kinds of condition.
const (
	P2PK = "P2PK"
	HTLC = "HTLC"
)

const (
	// MaxLength is the longest secret, and the longest witness, that Nutshell and cdk take.
	MaxLength = 1024
	// maxSlots is how many keys NUT-28 numbers. A hash takes the first slot.
	maxSlots = 11
	// never, in seconds, stands for any later locktime. JavaScript's dates reach that far.
	never = 1 << 40
)

// Path is one way to spend: signatures by Required of its Keys.
type Path struct {
	Keys     []bdhke.Point
	Required int
}

// Condition is what a secret demands.
type Condition struct {
	// Hash, in lower-case hex, is set if the main path also takes its preimage.
	Hash string
	Main Path
	// If it is Timed, Refund opens after Locktime, in seconds on the mint's clock. Without keys it is open to anyone.
	Timed    bool
	Locktime int64
	Refund   Path
	SignAll  bool
	// Doubtful: some mint reads this spelling as another condition, or as none.
	Doubtful bool
	// Group is the same for proofs that can be spent in one request.
	Group string
	// verbatim, if set, is how it is written.
	verbatim *creq.Lock
}

// Kind is P2PK or HTLC.
func (c *Condition) Kind() string {
	if c.Hash != "" {
		return HTLC
	}
	return P2PK
}

// firstSlot is the number that NUT-28 gives the first key of the main path, or of the refund path.
func (c *Condition) firstSlot(refund bool) (slot int) {
	if c.Hash != "" {
		slot++
	}
	if refund {
		slot += len(c.Main.Keys)
	}
	return slot
}

func locked(message string) error { return fault.New(fault.TokenLocked, message) }

func malformed(problem string) error {
	return locked("The token's lock (P2PK or HTLC) is malformed: " + problem + ". No wallet can open it. Ask the sender for another.")
}

// Parse returns nil for a plain secret. It fails with fault.TokenLocked for a condition that cannot be met.
func Parse(secret string) (*Condition, error) {
	if !strings.HasPrefix(strings.TrimSpace(secret), "[") {
		return nil, nil
	}
	var parts []codec.Raw
	var kind string
	if _, err := wire.ObjectLength([]byte(secret)); err != nil || codec.Unmarshal([]byte(secret), &parts) != nil ||
		len(parts) < 2 || codec.Unmarshal(parts[0], &kind) != nil || kind == "" {
		return nil, nil
	}
	if kind != P2PK && kind != HTLC {
		return nil, locked("The token is locked by the unknown spending condition " + strconv.Quote(wire.Clip(kind, 20)) + ". Redeem it in a wallet that knows it.")
	}
	if len(secret) > MaxLength {
		return nil, malformed("its secret is longer than the " + strconv.Itoa(MaxLength) + " characters that mints take")
	}
	// A map, since a struct would also match names in another case.
	var fields map[string]codec.Raw
	var nonce, data string
	var tags [][]string
	if codec.Unmarshal(parts[1], &fields) != nil || membersIn(parts[1]) != len(fields) || codec.Unmarshal(fields["data"], &data) != nil ||
		fields["tags"] != nil && codec.Unmarshal(fields["tags"], &tags) != nil {
		return nil, malformed("it does not have the form of NUT-10")
	}
	c := &Condition{}
	_ = codec.Unmarshal(fields["nonce"], &nonce)
	members := 2
	if tags != nil {
		members++
	}
	// cdk takes a secret that it cannot parse, as with half a surrogate pair, for a plain one.
	c.Doubtful = len(parts) != 2 || nonce == "" || len(fields) != members || strings.Contains(secret, `\u`) || !utf8.ValidString(secret)
	if err := c.read(kind, data, tags); err != nil {
		return nil, err
	}
	if c.SignAll {
		c.Group = wire.Body([]any{kind, data, tags})
	}
	return c, nil
}

// membersIn counts the names in valid JSON, repeated ones too.
func membersIn(object []byte) (count int) {
	for i, inString := 0, false; i < len(object); i++ {
		switch c := object[i]; {
		case inString && c == '\\':
			i++
		case c == '"':
			inString = !inString
		case c == ':' && !inString:
			count++
		}
	}
	return count
}

var knownTags = []string{"pubkeys", "refund", "sigflag", "n_sigs", "n_sigs_refund", "locktime"}

func (c *Condition) read(kind, data string, tags [][]string) (err error) {
	values := map[string][]string{}
	for _, tag := range tags {
		if len(tag) == 0 || slices.Contains(tag, "") {
			return malformed("a tag is empty")
		}
		name := tag[0]
		switch _, repeated := values[name]; {
		case !slices.Contains(knownTags, name):
			continue
		case repeated:
			return malformed("it has the tag " + name + " twice")
		case name != "pubkeys" && name != "refund" && len(tag) != 2:
			return malformed("its tag " + name + " does not have one value")
		}
		values[name], c.Doubtful = tag[1:], c.Doubtful || len(tag) == 1
	}
	main := values["pubkeys"]
	if hash := [32]byte{}; kind == P2PK {
		main = append([]string{data}, main...)
	} else if codec.FillHex(hash[:], data) {
		c.Hash = hex.EncodeToString(hash[:])
		c.Doubtful = c.Doubtful || c.Hash != data
	} else {
		return malformed("its hash is not 64 hex digits")
	}
	if c.Main, err = readPath(main, values["n_sigs"]); err != nil {
		return err
	}
	if c.Refund, err = readPath(values["refund"], values["n_sigs_refund"]); err != nil {
		return err
	}
	if flag := values["sigflag"]; flag != nil {
		if c.SignAll = flag[0] == "SIG_ALL"; !c.SignAll && flag[0] != "SIG_INPUTS" {
			return malformed("its sigflag is unknown")
		}
	}
	if locktime := values["locktime"]; locktime != nil {
		// By NUT-11 a time that is not one makes the lock permanent, but the mints refuse it.
		seconds, err := strconv.ParseUint(locktime[0], 10, 64)
		c.Timed, c.Locktime, c.Doubtful = err == nil, int64(min(seconds, never)), c.Doubtful || err != nil
	}
	return nil
}

func readPath(keys, required []string) (Path, error) {
	path := Path{Keys: make([]bdhke.Point, len(keys)), Required: min(len(keys), 1)}
	for i, key := range keys {
		if !codec.FillHex(path.Keys[i][:], key) || !path.Keys[i].Valid() {
			return path, malformed("a key is not a compressed point")
		}
	}
	if hasTwice(path.Keys) {
		return path, malformed("it has one key twice")
	}
	if required != nil {
		n, err := strconv.ParseUint(required[0], 10, 8)
		if path.Required = int(n); err != nil || n < 1 || path.Required > len(keys) {
			return path, malformed("its number of signatures is not from 1 to its number of keys")
		}
	}
	return path, nil
}

// written leaves defaults out, since older mints refuse some of them.
func (c *Condition) written() creq.Lock {
	if c.verbatim != nil {
		return *c.verbatim
	}
	data, more := c.Hash, inHex(c.Main.Keys)
	if data == "" {
		data, more = more[0], more[1:]
	}
	var tags [][]string
	add := func(wanted bool, name string, values ...string) {
		if wanted {
			tags = append(tags, append([]string{name}, values...))
		}
	}
	add(c.Timed, "locktime", strconv.FormatInt(c.Locktime, 10))
	add(len(more) > 0, "pubkeys", more...)
	add(c.Main.Required > 1, "n_sigs", strconv.Itoa(c.Main.Required))
	add(len(c.Refund.Keys) > 0, "refund", inHex(c.Refund.Keys)...)
	add(c.SignAll, "sigflag", "SIG_ALL")
	return creq.Lock{Kind: c.Kind(), Data: data, Tags: tags}
}

func (c *Condition) secret(nonce [32]byte) string {
	written := c.written()
	return wire.Body([]any{written.Kind, struct {
		Nonce string     `json:"nonce"`
		Data  string     `json:"data"`
		Tags  [][]string `json:"tags"`
	}{hex.EncodeToString(nonce[:]), written.Data, append([][]string{}, written.Tags...)}})
}
