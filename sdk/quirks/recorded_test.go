package quirks_test

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"slices"
	"testing"

	"nutveil/sdk/fault"
	"nutveil/sdk/quirks"
)

// Replies of Nutshell 0.21.0, Nutshell 0.17.0 and cdk-mintd 0.18.3, byte for byte, each with what provoked it.
//
//go:embed testdata/refusals.jsonl
var recorded []byte

type recording struct {
	Cause string
	quirks.Exchange
}

func recordings(t *testing.T) (all []recording) {
	for line := range bytes.Lines(recorded) {
		var r recording
		if err := json.Unmarshal(line, &r); err != nil {
			t.Fatal(err)
		}
		all = append(all, r)
	}
	return all
}

// Whatever a mint calls a cause, the wallet must be led to the step that gets past it.
func TestRecordedRefusalsLeadToTheirRemedy(t *testing.T) {
	is := func(code fault.Code, remedy quirks.Remedy) func(quirks.Refusal) bool {
		return func(r quirks.Refusal) bool { return r.Code == code && r.Remedy == remedy }
	}
	// Each of these mints gives a bad BAT the code of another failure too.
	otherBAT := func(r quirks.Refusal) bool { return r.Remedy == quirks.DoubtBAT }
	otherOutputs := func(r quirks.Refusal) bool { return r.MaybeOutputs }
	leads := map[string]func(quirks.Refusal) bool{
		"no CAT":                   is("cat-required", quirks.ReloadInfo),
		"bad CAT":                  is("cat-refused", quirks.RenewCAT),
		"no BAT":                   is("bat-required", quirks.ReloadInfo),
		"too many BATs":            is("bat-limit", ""),
		"malformed BAT":            otherBAT,
		"forged BAT":               otherBAT,
		"spent BAT":                otherBAT,
		"BAT of an unknown keyset": otherBAT,
		"signed output in a swap":  otherOutputs,
		"signed output in a mint":  otherOutputs,
		"wrong quote signature":    func(r quirks.Refusal) bool { return r.MaybeSignature },
		"spent input":              func(r quirks.Refusal) bool { return r.Code == "token-spent" || otherBAT(r) },
		"too many states":          func(r quirks.Refusal) bool { return r.Remedy == "" },
	}
	all := recordings(t)
	for _, r := range all {
		if got := quirks.Classify(r.Exchange); !leads[r.Cause](got) {
			t.Errorf("%s, %s: %s is read as %+v", r.Version, r.Cause, r.Body, got)
		}
	}
	for cause := range leads {
		if !slices.ContainsFunc(all, func(r recording) bool { return r.Cause == cause }) {
			t.Errorf("no reply is recorded for %q", cause)
		}
	}
}

func TestRecordedRefusalsKeepTheMintsOwnFacts(t *testing.T) {
	for _, r := range recordings(t) {
		var sent struct {
			Code   *int
			Detail any
		}
		if json.Unmarshal([]byte(r.Body), &sent) != nil {
			sent.Detail = r.Body
		}
		// A detail that is not text quotes the request, and is left out.
		detail, _ := sent.Detail.(string)
		got := quirks.Classify(r.Exchange)
		sameCode := (got.MintCode == nil) == (sent.Code == nil) && (sent.Code == nil || *got.MintCode == *sent.Code)
		if got.Status != r.Status || got.Detail != detail || !sameCode {
			t.Errorf("%s, %s: %s is read as %+v", r.Version, r.Cause, r.Body, got)
		}
		if !r.SentBAT && (got.Remedy == quirks.DoubtBAT || got.Remedy == quirks.ReplaceBAT) {
			t.Errorf("%s, %s: a BAT is blamed, but none was sent", r.Version, r.Cause)
		}
	}
}
