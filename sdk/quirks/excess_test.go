package quirks_test

import (
	"reflect"
	"testing"

	"nutveil/sdk/fault"
	"nutveil/sdk/quirks"
)

func TestARequestThatIsTooLargeTellsItsBound(t *testing.T) {
	for _, c := range []struct {
		path   string
		status int
		body   string
		want   *quirks.Excess
	}{
		{"/v1/swap", 422, `{"detail":[{"type":"too_long","msg":"List should have at most 100 items after validation, not 120","input":[{"am`, &quirks.Excess{Inputs: true, Outputs: true, Most: 100}},
		{"/v1/checkstate", 422, `{"detail":[{"msg":"ensure this value has at most 1 item"}]}`, &quirks.Excess{Inputs: true, Outputs: true, Most: 1}},
		{"/v1/swap", 400, `{"code":11014,"detail":"Maximum inputs exceeded: 120 provided, max 100"}`, &quirks.Excess{Inputs: true, Most: 100}},
		{"/v1/restore", 400, `{"code":11015,"detail":"Too many"}`, &quirks.Excess{Outputs: true}},
		{"/v1/swap", 413, `<html>Request Entity Too Large</html>`, &quirks.Excess{Inputs: true, Outputs: true}},
		{"/v1/swap", 422, `{"detail":[{"msg":"String should have at most 66 characters"}]}`, nil},
		{"/v1/swap", 400, `{"code":11001,"detail":"at most 5 items"}`, nil},
		{"/v1/auth/blind/mint", 422, `{"detail":[{"msg":"List should have at most 100 items"}]}`, nil},
	} {
		got := quirks.Classify(quirks.Exchange{Path: c.path, Status: c.status, Body: c.body})
		if !reflect.DeepEqual(got.Excess, c.want) || (got.Code == fault.LimitExceeded) != (c.want != nil) {
			t.Errorf("%s: got %s with %+v, want %+v", c.body, got.Code, got.Excess, c.want)
		}
	}
}

func TestOnlyTheFirstOfTwoValuesIsTheRefusal(t *testing.T) {
	const first = `{"error":"Refused } \" {","code":31002}`
	classify := func(body string) quirks.Refusal {
		return quirks.Classify(quirks.Exchange{Version: "nutmix/0.6.0", Path: "/v1/swap", SentBAT: true, Status: 400, Body: body})
	}
	for _, second := range []string{`{"error":"Spent","code":11001}`, "\n" + `{"signatures":[]}`, `{"sig`} {
		if got := classify(first + second); got.Code != "bat-refused" || !reflect.DeepEqual(got, classify(first)) {
			t.Errorf("before %s: got %+v", second, got)
		}
	}
}
