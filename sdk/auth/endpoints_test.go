package auth_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"nutveil/sdk/auth"
	"nutveil/sdk/fault"
	"nutveil/sdk/quirks"
	"nutveil/tests/testkit"
)

func posts(paths ...string) (endpoints []auth.Endpoint) {
	for _, path := range paths {
		endpoints = append(endpoints, auth.Endpoint{Method: "POST", Path: path})
	}
	return endpoints
}

func TestMatch(t *testing.T) {
	children := auth.Matching{Dialect: quirks.Dialect{CoversChildren: true}}
	longest := "/" + strings.Repeat("a", auth.MaxPathLength-1)
	for _, c := range []struct {
		entry        string
		how          auth.Matching
		hits, misses string
	}{
		{entry: "/v1/swap", hits: "/v1/swap /v1/swap?x=/ /v1/swap#x", misses: "/v1/swap/ /v1/swaps /V1/swap /x/v1/swap /v1"},
		{entry: "/v1/a.b+c", hits: "/v1/a.b+c", misses: "/v1/axbc"},
		{entry: "/v1/mint/*", hits: "/v1/mint/ /v1/mint/quote/bolt11", misses: "/v1/mint /v1/melt/x"},
		{entry: "/v1/*/bolt11", hits: "/v1/*/bolt11", misses: "/v1/mint/bolt11"},
		{entry: "*", hits: "/v1/swap"},
		{entry: "^/v1/mint", hits: "/v1/mint/bolt11", misses: "/x/v1/mint"},
		{entry: "/v1/swap$", hits: "/v1/swap /v1/swap?x", misses: "/x/v1/swap /v1/swap/x"},
		{entry: "/v1/mint/.*", hits: "/v1/mint/bolt11", misses: "/v1/mint"},
		{entry: "/v1/mint|/melt", hits: "/v1/mint /melt", misses: "/v1/melt"},
		{entry: "/v1/(mint", misses: "/v1/mint /v1/(mint"},
		{entry: "x)|(.*", misses: "/v1/swap"},
		{entry: "/v1/mint/.*", how: auth.Matching{NoPatterns: true}, misses: "/v1/mint/bolt11 /v1/mint/.x"},
		{entry: "/v1/mint/*", how: auth.Matching{NoPatterns: true}, hits: "/v1/mint/bolt11"},
		{entry: "/v1/keys", how: children, hits: "/v1/keys /v1/keys/id", misses: "/v1/keysets /v1/keys/id/x"},
		{entry: longest, hits: longest},
		{entry: longest + "a", misses: longest + "a"},
	} {
		// Invalid neighbours spoil nothing.
		endpoints := posts("", "([", c.entry)
		for want, paths := range map[bool]string{true: c.hits, false: c.misses} {
			for _, path := range strings.Fields(paths) {
				if testkit.Must(auth.Match(endpoints, "post", path, c.how)) != want || testkit.Must(auth.Match(endpoints, "GET", path, c.how)) {
					t.Errorf("%q on %q: want %v, and only for POST", c.entry, path, want)
				}
			}
		}
	}
}

func TestEndpointLimits(t *testing.T) {
	for over, want := range []fault.Code{testkit.OK, fault.LimitExceeded} {
		for entry, most := range map[string]int{"/v1/*": auth.MaxEndpoints, "/v1/.*": auth.MaxPatterns} {
			testkit.Want(t, entry, testkit.Err(auth.Match(slices.Repeat(posts(entry), most+over), "POST", "/v1/swap", auth.Matching{})), want)
		}
	}
}

func TestPatternLimits(t *testing.T) {
	path := strings.Repeat("a", 2000)
	for entry, want := range map[string]bool{
		`^a{997}`: true, `^a{998}`: false, `^(a{30}){30}`: true, `^(a{100}){100}`: false,
		`(?i)A`: true, `(?P<name>\w)`: true, `(?=a)`: false, `(a)\1`: false, `\pL`: false, `\x61`: false, `a|é`: false,
		strings.Repeat("(", 100) + "a" + strings.Repeat(")", 100) + "{999}": false,
		// A backtracking engine would never finish these.
		`(a+)+b`: false, `(a|a)*b`: false, `(.*){50}b`: false,
	} {
		if testkit.Must(auth.Match(posts(entry), "POST", path, auth.Matching{})) != want {
			t.Errorf("%.30q: want %v", entry, want)
		}
	}
}

func TestTheLargestPatternsTakeBoundedMemory(t *testing.T) {
	var rules auth.Rules
	for i := range auth.MaxPatterns {
		rules.Clear = append(rules.Clear, posts(fmt.Sprintf("(.?){330}a%d", i))...)
		rules.Blind = append(rules.Blind, posts(fmt.Sprintf("(.?){330}b%d", i))...)
	}
	var needs auth.Needs
	if used := testkit.Allocated(func() { needs = testkit.Must(rules.Needs("POST", "/v1/b99")) }); needs.CAT || !needs.BAT || used > 48<<20 {
		t.Errorf("%+v, with %d MiB", needs, used>>20)
	}
}

func TestTheLoginGoesOnlyWithTheListedMethod(t *testing.T) {
	rules := auth.Rules{Clear: posts("/v1/x"), Blind: posts("/v1/x"), Matching: auth.Matching{Dialect: quirks.Dialect{IgnoresMethod: true}}}
	if needs := testkit.Must(rules.Needs("GET", "/v1/x")); needs.CAT || !needs.BAT {
		t.Errorf("got %+v", needs)
	}
}

func TestPolicy(t *testing.T) {
	const open, blind, identified = auth.Open, auth.Blind, auth.Identified
	for name, c := range map[string]struct {
		rules        auth.Rules
		want         []auth.Exposure // mint, melt, send, checkState, topUp
		carriesLogin bool
	}{
		"no auth":          {auth.Rules{}, []auth.Exposure{open, open, open, open, open}, false},
		"blind swaps":      {auth.Rules{Clear: posts(auth.MintPath), Blind: posts("/v1/swap")}, []auth.Exposure{open, blind, blind, open, identified}, false},
		"login to mint":    {auth.Rules{Clear: posts("/v1/mint/*"), Blind: posts("*")}, []auth.Exposure{identified, blind, blind, blind, blind}, true},
		"login to recover": {auth.Rules{Clear: posts("/v1/restore")}, []auth.Exposure{identified, identified, identified, open, open}, true},
		"key login":        {auth.Rules{Restricted: []auth.Restricted{{Method: "/quote/bolt11"}}}, []auth.Exposure{identified, identified, open, open, open}, false},
	} {
		p := testkit.Must(c.rules.Policy())
		if got := []auth.Exposure{p["mint"], p["melt"], p["send"], p["checkState"], p["topUp"]}; !reflect.DeepEqual(got, c.want) || testkit.Must(c.rules.CarriesLogin()) != c.carriesLogin {
			t.Errorf("%s: got %v", name, p)
		}
	}
}

func FuzzRules(f *testing.F) {
	f.Add("^/v1/(mint|melt)/[a-z]+", "/quote/bolt11", "/v1/mint/quote/bolt11?x", true)
	f.Add("/v1/*", "/v1/swap", "/v1/swap", false)
	f.Fuzz(func(t *testing.T, entry, restricted, path string, dialect bool) {
		rules := auth.Rules{
			Clear: posts(entry), Blind: posts(entry, "/v1/swap"), Restricted: []auth.Restricted{{Method: restricted}},
			Matching: auth.Matching{Dialect: quirks.Dialect{CoversChildren: dialect, IgnoresMethod: dialect}},
		}
		if needs := testkit.Must(rules.Needs("POST", path)); needs.CAT && !needs.BAT {
			t.Error("an entry matches in one list and not in the other")
		}
		if testkit.Must(rules.Needs("GET", path)).CAT {
			t.Error("the login goes with a method that is not listed")
		}
		if swap := testkit.Must(rules.Needs("POST", "/v1/swap")); !swap.BAT || swap.Bearer != nil {
			t.Errorf("a swap needs %+v", swap)
		}
	})
}

func ExampleRules_Needs() {
	rules := auth.Rules{
		Clear: []auth.Endpoint{{Method: "POST", Path: "/v1/auth/blind/mint"}},
		Blind: []auth.Endpoint{{Method: "POST", Path: "/v1/mint/*"}},
	}
	needs, _ := rules.Needs("POST", "/v1/mint/quote/bolt11")
	policy, _ := rules.Policy()
	fmt.Println(needs.CAT, needs.BAT, policy["mint"], policy["send"], policy["topUp"])
	// Output: false true blind open identified
}
