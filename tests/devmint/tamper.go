package devmint

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
)

// A forgery is a real, successful reply being altered. The mint's own records stay honest, so a restore
// brings back the true signatures.
type forgery struct {
	body    object
	request *request
	fault   *fault
	dice    *dice
}

func (m *Mint) tamper(r *request, f *fault, honest reply) reply {
	body, isObject := decodeExactly(honest.body).(object)
	if honest.status != http.StatusOK || !isObject {
		return honest
	}
	tamperings[f.Kind](forgery{body, r, f, m.dice})
	return jsonReply(honest.status, body)
}

// decodeExactly keeps numbers as text, since amounts do not fit in a float. It returns nil for bad JSON.
func decodeExactly(text []byte) (value any) {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	if decoder.Decode(&value) != nil {
		return nil
	}
	return value
}

// No point has x = 5, because 5³ + 7 is not a square.
var offCurve = "02" + strings.Repeat("0", 63) + "5"

var tamperings = map[string]func(forgery){
	"no-dleq": func(f forgery) {
		for _, signature := range f.signatures() {
			delete(signature.(object), "dleq")
		}
	},
	"wrong-dleq": onLastSignature(func(f forgery, s object) {
		s["dleq"] = dleq{E: scalarHex(f.dice.key().private), S: scalarHex(f.dice.key().private)}
	}),
	"wrong-amount": onLastSignature(func(_ forgery, s object) { s["amount"] = otherAmount(s["amount"]) }),
	"wrong-id":     onLastSignature(func(f forgery, s object) { s["id"] = "00" + f.dice.hex(7) }),
	"off-curve":    onLastSignature(func(_ forgery, s object) { s["C_"] = offCurve }),
	"other-key":    forgery.useOtherKey,

	"too-few":   onLists(func(list []any) []any { return list[:len(list)-1] }, "signatures", "change"),
	"too-many":  onLists(func(list []any) []any { return append(list, list[0]) }, "signatures", "change"),
	"reordered": onLists(reversed, "signatures", "change", "states"),

	"partial-restore":   onLists(func(list []any) []any { return list[:len(list)/2] }, "outputs", "signatures"),
	"reordered-restore": onLists(reversed, "outputs", "signatures"),

	"quote-pubkey": func(f forgery) { f.body["pubkey"] = pointHex(f.dice.key().public) },
	"quote-amount": func(f forgery) { f.body["amount"] = otherAmount(f.body["amount"]) },
	"patch":        func(f forgery) { mergePatch(f.body, decodeExactly(f.fault.Patch)) },
}

func (f forgery) signatures() []any {
	if change, isMelt := f.body["change"].([]any); isMelt {
		return change
	}
	signatures, _ := f.body["signatures"].([]any)
	return signatures
}

// onLastSignature spoils only the last, which a wallet that samples the first would miss.
func onLastSignature(alter func(forgery, object)) func(forgery) {
	return func(f forgery) {
		if signatures := f.signatures(); len(signatures) > 0 {
			alter(f, signatures[len(signatures)-1].(object))
		}
	}
}

func onLists(alter func([]any) []any, fields ...string) func(forgery) {
	return func(f forgery) {
		for _, field := range fields {
			if list, _ := f.body[field].([]any); len(list) > 0 {
				f.body[field] = alter(list)
			}
		}
	}
}

func reversed(list []any) []any {
	slices.Reverse(list)
	return list
}

// otherAmount keeps a power of two a power of two, so that the keyset has a key for it.
func otherAmount(value any) uint64 {
	n, _ := strconv.ParseUint(fmt.Sprint(value), 10, 64)
	if n > 1 {
		return n / 2
	}
	return 2
}

// useOtherKey plays a mint that tags one user with keys of their own. It signs with them, under a DLEQ
// proof that holds for them, and on the key routes it publishes them under the unchanged id.
func (f forgery) useOtherKey() {
	otherKey := func(id, value any) keyPair { return deriveKey(fmt.Sprint("other/", id, "/", value)) }

	keysets, _ := f.body["keysets"].([]any)
	for _, entry := range keysets {
		keys, _ := entry.(object)["keys"].(object)
		for value := range keys {
			keys[value] = pointHex(otherKey(entry.(object)["id"], value).public)
		}
	}

	// A restore reply lists the outputs that it answers; the others answer those of the request.
	source := f.request.body
	if f.body["outputs"] != nil {
		source = mustJSON(f.body)
	}
	var answered struct{ Outputs []blindedMessage }
	if json.Unmarshal(source, &answered) != nil {
		return
	}
	for i, entry := range f.signatures() {
		signature := entry.(object)
		key := otherKey(signature["id"], signature["amount"])
		signature["C_"], signature["dleq"] = key.signBlinded(parsePoint(answered.Outputs[i].B))
	}
}

// mergePatch applies RFC 7386: objects merge, null removes, and anything else replaces.
func mergePatch(target, patch any) any {
	changes, isObject := patch.(object)
	if !isObject {
		return patch
	}
	merged, isObject := target.(object)
	if !isObject {
		merged = object{}
	}
	for name, change := range changes {
		if change == nil {
			delete(merged, name)
		} else {
			merged[name] = mergePatch(merged[name], change)
		}
	}
	return merged
}
