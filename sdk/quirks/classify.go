package quirks

import (
	"slices"
	"strconv"
	"strings"

	"nutveil/sdk/codec"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
)

// Exchange is a request and the reply that was not a success.
type Exchange struct {
	Version    string `json:"version"` // from the mint's info
	Path       string `json:"path"`
	SentBAT    bool   `json:"sentBat"`
	SentBearer bool   `json:"sentBearer"`
	Status     int    `json:"status"`
	Body       string `json:"body"`
}

// Refusal is what an Exchange means. It says what to try next, never what became of any money.
type Refusal struct {
	Code     fault.Code `json:"code"`
	Message  string     `json:"message"`
	Status   int        `json:"status"`
	MintCode *int       `json:"mintCode,omitempty"`
	Detail   string     `json:"detail,omitempty"`
	Remedy   Remedy     `json:"remedy,omitempty"`
	// MaybeSignature: the other NUT-20 message may pass. MaybeOutputs: other outputs may pass.
	MaybeSignature bool `json:"maybeSignature,omitempty"`
	MaybeOutputs   bool `json:"maybeOutputs,omitempty"`
	// Excess is set where the request held more items than the mint takes at once.
	Excess *Excess `json:"excess,omitempty"`
}

const maxDetail = 300

// Classify reads a refusal.
func Classify(e Exchange) Refusal {
	var parsed struct {
		Code          *int
		Detail, Error codec.Raw
	}
	detail := ""
	if wire.Reply("error", firstValue(e.Body), &parsed) != nil {
		if parsed.Code = nil; !strings.ContainsAny(e.Body, "<{") {
			detail = e.Body
		}
	} else if codec.Unmarshal(parsed.Detail, &detail) != nil {
		// A detail that is not text is a validation report, which quotes the request.
		_ = codec.Unmarshal(parsed.Error, &detail)
	}
	detail = wire.Clip(redact(wire.Clip(strings.TrimSpace(detail), 10*maxDetail)), maxDetail)

	m := meaningOf(e, parsed.Code, strings.ToLower(detail))
	excess := excessOf(e, parsed.Code)
	if excess != nil {
		m = tooManyItems
	}
	if !e.SentBAT && (m.remedy == DoubtBAT || m.remedy == ReplaceBAT) {
		m.remedy = ""
	}
	said := " (HTTP " + strconv.Itoa(e.Status) + ")"
	if detail != "" {
		said = " The mint said: " + strconv.Quote(detail)
	}
	return Refusal{m.code, m.message + said, e.Status, parsed.Code, detail, m.remedy, m.signature, m.outputs, excess}
}

// firstValue drops what follows an error, since nutmix sends two JSON values in a row.
func firstValue(body string) string {
	if length, err := wire.ObjectLength([]byte(body)); err == nil {
		return body[:length]
	}
	return body
}

func meaningOf(e Exchange, code *int, detail string) meaning {
	for _, m := range meanings {
		fits := code != nil && slices.Contains(m.codes, *code) || m.text != "" && strings.HasPrefix(detail, m.text)
		if fits && (m.path == "" || m.path == e.Path) && (m.software == "" || m.software == software(e.Version)) {
			return m
		}
	}
	switch {
	case e.Status == 429:
		return rateLimited
	case e.Status >= 500 || e.Status == 408:
		return serverDown
	case e.SentBearer && (e.Status == 401 || e.Status == 403):
		return noBearer
	case e.SentBAT && code == nil && (e.Status == 400 || e.Status == 401):
		return unexplained
	case e.Status == 401:
		return unauthorised
	}
	return other
}

// redact blanks out long words: mints quote secrets and tokens in their errors, and apps log errors.
func redact(detail string) string {
	words := strings.Fields(detail)
	for i, word := range words {
		if len(word) >= 32 {
			words[i] = "[…]"
		}
	}
	return strings.Join(words, " ")
}
