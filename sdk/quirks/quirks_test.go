package quirks_test

import (
	"strings"
	"testing"

	"nutveil/sdk/fault"
	"nutveil/sdk/quirks"
)

func TestDialectOf(t *testing.T) {
	for version, want := range map[string]quirks.Dialect{
		"cdk-mintd/0.18.3": {CoversChildren: true},
		"CDK-MINTD":        {CoversChildren: true},
		"nutmix/0.6.0":     {CoversChildren: true, IgnoresMethod: true},
		"Nutshell/0.21.0":  {},
		"other/cdk-mintd":  {},
		"":                 {},
	} {
		if got := quirks.DialectOf(version); got != want {
			t.Errorf("%q: got %+v, want %+v", version, got, want)
		}
	}
}

func TestClassifyGoesByTheWholeExchange(t *testing.T) {
	type exchange = quirks.Exchange
	for name, c := range map[string]struct {
		exchange
		code   fault.Code
		remedy quirks.Remedy
	}{
		"31002 from other software": {exchange{SentBAT: true, Status: 400, Body: `{"code":31002}`}, "bat-refused", quirks.ReplaceBAT},
		"11006 for a quote":         {exchange{Path: "/v1/mint/quote/bolt11", Status: 400, Body: `{"code":11006}`}, "amount-out-of-range", ""},
		"the BAT rate limit":        {exchange{Status: 400, Body: `{"code":31004}`}, "bat-rate-limited", quirks.Wait},
		"the earlier code for it":   {exchange{Status: 400, Body: `{"code":81004}`}, "bat-rate-limited", quirks.Wait},
		"429 without a code":        {exchange{SentBAT: true, Status: 429, Body: `{"detail":"Slow down"}`}, "rate-limited", quirks.Wait},
		"a proxy's page":            {exchange{SentBAT: true, Status: 502, Body: "<html>Bad gateway"}, "mint-unavailable", quirks.Repeat},
		"a refused bearer token":    {exchange{SentBearer: true, Status: 403}, "key-login-refused", quirks.RenewBearer},
		"401 without a credential":  {exchange{Status: 401}, quirks.Refused, quirks.ReloadInfo},
		"a failed payment":          {exchange{SentBAT: true, Status: 400, Body: `{"code":20004}`}, "payment-failed", ""},
		"an unknown code":           {exchange{SentBAT: true, Status: 400, Body: `{"code":50000}`}, quirks.Refused, ""},
	} {
		if got := quirks.Classify(c.exchange); got.Code != c.code || got.Remedy != c.remedy {
			t.Errorf("%s: got %s and %q, want %s and %q", name, got.Code, got.Remedy, c.code, c.remedy)
		}
	}
}

func TestClassifyRepeatsNoSecret(t *testing.T) {
	secret := strings.Repeat("5e", 32)
	for _, body := range []string{
		`{"code":11001,"detail":"proof ` + secret + ` is spent"}`,
		`{"error":"secret=` + secret + `"}`,
		`{"detail":[{"input":["` + secret + `"]}]}`,
		`{"detail":"cut off ` + secret,
		"bad proof " + secret,
	} {
		got := quirks.Classify(quirks.Exchange{Status: 400, Body: body})
		if strings.Contains(got.Message+got.Detail, secret[:8]) {
			t.Errorf("%s is repeated as %+v", body, got)
		}
	}
}
