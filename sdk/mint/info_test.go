package mint_test

import (
	"fmt"
	"strings"
	"testing"

	"nutveil/sdk/amount"
	"nutveil/sdk/auth"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/mint"
	"nutveil/tests/testkit"
)

func withNuts(nuts string) (mint.Info, error) { return mint.ParseInfo(`{"nuts":{`+nuts+`}}`, false) }

const swapEntry = `{"method":"POST","path":"/v1/swap"}`

func TestOddValuesSpoilNothingElse(t *testing.T) {
	info := testkit.Must(mint.ParseInfo(`{"name":7,"version":"cdk-mintd/0.18","nuts":{
		"4":{"methods":[["bolt11","sat"],{"method":"bolt12","unit":"sat"},{"method":"bolt11","unit":"SAT","min_amount":null,"max_amount":9}]},
		"8":{"supported":[]}, "9":{"supported":true,"methods":{}}, "12":true, "17":[1], "20":null,
		"15":{"methods":[{"method":"bolt11","unit":"sat"}]},
		"16":{"methods":[{"method":"/quote/bolt11","restricted":true}]},
		"19":{"cached_endpoints":[`+swapEntry+`,{"method":"GET","path":"/v1/keys"}]},
		"21":{"openid_discovery":"https://id.example","client_id":5,"protected_endpoints":"all"},
		"22":{"bat_max_mint":{},"protected_endpoints":[null,3,{"path":4},`+swapEntry+`]}}}`, false))
	got := fmt.Sprint(info.Minting, info.Features, info.Cached, info.Rules, info.Discovery, info.IssuesBATs, info.MaxBATs)
	if want := "[{sat 0 9}] {false true false false} [/v1/swap] {[] [{POST /v1/swap}] [{/quote/bolt11}] {{true false} false}}https://id.exampletrue 50"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	testkit.Want(t, "not a mint", testkit.Err(mint.ParseInfo(`{"status":"ok"}`, false)), fault.InvalidReply, "Cashu mint")
}

func TestBATsPerRequest(t *testing.T) {
	for stated, want := range map[string]int{
		"7": 7, `"7"`: 7, "7.0": 7, "0": 0, "-1": 0, "1000": 1000, "1001": auth.MaxBATs, "1000000000": auth.MaxBATs, strings.Repeat("9", 30): auth.MaxBATs,
		"null": 50, "1.5e9": 50, `"many"`: 50,
	} {
		if info, err := withNuts(`"22":{"bat_max_mint":` + stated + `}`); info.MaxBATs != want {
			t.Errorf("%s: got %d, %v", stated, info.MaxBATs, err)
		}
	}
}

func TestInfoLimits(t *testing.T) {
	for over, want := range []fault.Code{testkit.OK, fault.LimitExceeded} {
		for _, nuts := range []string{
			`"22":{"protected_endpoints":` + testkit.List(swapEntry, auth.MaxEndpoints+over) + `}`,
			`"21":{"protected_endpoints":` + testkit.List(`{"path":"^/"}`, auth.MaxPatterns+over) + `}`,
			`"15":{"methods":` + testkit.List(`{"restricted":true}`, 100+over) + `}`,
			`"21":{"openid_discovery":"` + strings.Repeat("u", 2048+over) + `"}`,
			`"21":{"client_id":"` + strings.Repeat("c", 2048+over) + `"}`,
		} {
			testkit.Want(t, nuts[:40], testkit.Err(withNuts(nuts)), want)
		}
	}
}

// What is kept of the info crosses the bridge with every request, so it must stay small.
func TestHostileInfoStaysSmall(t *testing.T) {
	long := `"` + strings.Repeat("x", 1<<20) + `"`
	for _, reply := range []string{
		`{"name":` + long + `,"description":` + long + `,"version":` + long + `,"nuts":{}}`,
		`{"nuts":{"4":{"methods":[{"method":"bolt11","unit":` + long + `}]},"22":{"protected_endpoints":[{"path":"/","method":` + long + `},{"path":` + long + `}]}}}`,
		`{"nuts":{"4":{"methods":` + testkit.List(`{"method":"bolt11"}`, wire.MaxValues) + `}}}`,
	} {
		var info mint.Info
		if used := testkit.Allocated(func() { info = testkit.Must(mint.ParseInfo(reply, false)) }); used > 64<<20 || len(testkit.JSON(info)) > 5000 {
			t.Errorf("%.40s takes %d MiB and keeps %d bytes", reply, used>>20, len(testkit.JSON(info)))
		}
	}
}

func TestCheckLimit(t *testing.T) {
	const outside fault.Code = "amount-out-of-range"
	limits := []mint.Limit{{Unit: "usd", Min: 1}, {Unit: "sat", Min: 2, Max: 9}}
	for a, want := range map[amount.Amount]fault.Code{1: outside, 2: testkit.OK, 9: testkit.OK, 10: outside} {
		testkit.Want(t, a.String(), mint.CheckLimit(limits, "sat", a), want)
	}
	testkit.Want(t, "no maximum", mint.CheckLimit(limits, "usd", 1<<63), testkit.OK)
}

func ExampleParseInfo() {
	info, _ := mint.ParseInfo(`{"name": "A mint", "nuts": {
		"20": {"supported": true},
		"22": {"bat_max_mint": 50, "protected_endpoints": [{"method": "POST", "path": "/v1/mint/*"}]}}}`, false)
	fmt.Println(info.Name, info.Features.LockedQuotes, info.Policy["mint"], info.Policy["send"])
	// Output: A mint true blind open
}

func TestInfoTellsItsTimeItsBoundAndWhatIsOff(t *testing.T) {
	info := testkit.Must(mint.ParseInfo(`{"time":1700000000,"max_array_length":100,"nuts":{"4":{"disabled":true},"5":{"methods":[
		{"method":"bolt11","unit":"USD","disabled":true},{"method":"bolt12","unit":"sat","disabled":true},{"method":"bolt11","unit":"sat"}]}}}`, true))
	if got := testkit.JSON([]any{info.Time, info.MaxItems, info.NoMinting, info.NoMelting}); got != `[1700000000,100,["*"],["usd"]]` {
		t.Errorf("got %s", got)
	}
	if strings.Contains(testkit.JSON(info), "1700000000") {
		t.Error("the time would be stored")
	}
	for _, odd := range []string{`-1`, `"many"`, `null`, `1.5`} {
		if info, err := mint.ParseInfo(`{"time":"noon","max_array_length":`+odd+`,"nuts":{}}`, true); err != nil || info.Time != 0 || info.MaxItems != 0 {
			t.Errorf("%s: got %d, %d, %v", odd, info.Time, info.MaxItems, err)
		}
	}
}

func TestAbilities(t *testing.T) {
	info := testkit.Must(mint.ParseInfo(`{"nuts":{
		"4":{"methods":[{"method":"bolt11","unit":"sat"},{"method":"onchain","unit":"SAT","min_amount":1000},{"method":"bolt12","unit":"sat","disabled":true},7]},
		"5":{"methods":[{"method":"bolt11","unit":"sat","options":{"amountless":true}},{"method":"bolt11","unit":"usd","options":null}]},
		"15":{"methods":[{"method":"bolt11","unit":"sat"},{"method":"/quote/bolt11","restricted":true}]},
		"17":{"supported":[{"method":"bolt11","unit":"sat","commands":["proof_state"]}]},
		"29":{"max_batch_size":50,"methods":["bolt12"]}}}`, false))
	sat := mint.Limit{Unit: "sat"}
	want := []mint.Ability{
		{Kind: "mint", Method: "onchain", Limit: mint.Limit{Unit: "sat", Min: 1000}}, {Kind: "amountless", Method: "bolt11", Limit: sat},
		{Kind: "part", Method: "bolt11", Limit: sat}, {Kind: "socket", Method: "proof_state", Limit: sat}, {Kind: "batch", Method: "bolt12", Limit: mint.Limit{Max: 50}},
	}
	if testkit.JSON(info.Abilities) != testkit.JSON(want) {
		t.Error(testkit.JSON(info.Abilities))
	}
}
