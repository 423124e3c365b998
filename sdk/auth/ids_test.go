package auth

import (
	"math/rand/v2"
	"strings"
	"testing"

	"nutveil/tests/testkit"
)

func namesOn(entry string) Rules { return Rules{Clear: []Endpoint{{"GET", entry}}} }

func TestPolicyShowsRulesForSomeIDs(t *testing.T) {
	for entry, want := range map[string]Exposure{
		"/v1/keys/00ab":              Identified,
		"/v1/keys/00*":               Identified,
		"^/v1/keys/[0-9a-f]{16}$":    Identified,
		`(?i)/V1/\w+/\b0[01].*`:      Identified,
		"/v1/(swap|keys/[^i])":       Identified,
		"/v1/keys/{keyset_id}":       Open,
		"/v1/keys/00/more":           Open,
		"/v1/keys/":                  Open,
		"^/v1/keys$":                 Open,
		"^/v1/keys/.*/swap$":         Open,
		"^/v1/auth/.*":               Open,
		"^/v1/keys/(00":              Open,
		"^/v1/mint/quote/bolt11/0.*": Open,
	} {
		if got := testkit.Must(namesOn(entry).Policy())["send"]; got != want {
			t.Errorf("%s: send is %s", entry, got)
		}
	}
	rules := namesOn("^/v1/keys/0.*")
	if rules.Matching.NoPatterns = true; testkit.Must(rules.MayName("GET", "/v1/keys/id")) {
		t.Error("a pattern was read")
	}
}

func TestNoRuleNamesAnIDUnseen(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(count int, parts ...string) (text string) {
		for range count {
			text += parts[random.IntN(len(parts))]
		}
		return text
	}
	named := 0
	for range 3000 {
		start := pick(1, "/v1/keys/", "^/v1/keys/", "/v1/keys", "/v1/.*", "(?i)/V1/KEYS/", `^\W+v1\b.keys\b.`)
		rules := namesOn(start + pick(1+random.IntN(3), strings.Fields(`0 a / . * + ? $ | [0-9] \d{2} (a|0) [^i] \b \B`)...))
		for range 8 {
			path := "/v1/keys/" + pick(1+random.IntN(3), "0", "a", "-")
			if !testkit.Must(rules.Needs("GET", path)).CAT {
				continue
			}
			if named++; !testkit.Must(rules.MayName("GET", "/v1/keys/id")) {
				t.Fatalf("%v names %s unseen", rules.Clear, path)
			}
		}
	}
	if named < 1000 {
		t.Errorf("only %d requests were named", named)
	}
}
