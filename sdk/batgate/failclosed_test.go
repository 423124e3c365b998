//go:build !wasm

package batgate_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"nutveil/sdk/batgate"
)

func TestOddRepliesAdmitNobody(t *testing.T) {
	inEveryMode(t, func(t *testing.T, mint testMint, config batgate.Config) {
		s, elsewhere := newService(config), startMint(t, "spec")
		s.expect(t, mint.bat(), 200, 0)
		for _, fault := range []string{
			`{"kind":"reply","status":500}`,
			`{"kind":"reply","status":500,"body":{"code":31002}}`,
			`{"kind":"reply","status":429}`,
			`{"kind":"reply","status":400,"body":{"detail":"slow down","code":81004}}`,
			`{"kind":"reply","status":307,"headers":{"Location":"` + elsewhere.URL + `/v1/checkstate"}}`,
			`{"kind":"html"}`,
			`{"kind":"html","status":400}`,
			`{"kind":"nested"}`,
			`{"kind":"cut-off"}`,
			`{"kind":"endless"}`,
			`{"kind":"drop","when":"after"}`,
		} {
			t.Log(fault)
			mint.call("fault", fault)
			s.expect(t, mint.bat(), 503, 0)
		}
		if len(elsewhere.log()) != 0 {
			t.Error("a redirect was followed")
		}
		s.expect(t, mint.bat(), 200, 0)

		mint.Close()
		s.expect(t, mint.bat(), 503, 0)
	})
}

func TestSilentMintTimesOut(t *testing.T) {
	for _, fault := range []string{`{"kind":"hang"}`, `{"kind":"endless","ms":5}`} {
		mint := startMint(t, "spec")
		mint.call("fault", fault)
		s := newService(batgate.Config{Mint: mint.URL, Timeout: 50 * time.Millisecond})
		if err := s.Spend(t.Context(), mint.bat()); !errors.Is(err, batgate.ErrUnavailable) || !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: got %v", fault, err)
		}
	}
}

func TestSpendRouteMustSayThisBATIsSpent(t *testing.T) {
	mint := startMint(t, "spec")
	s := newService(batgate.Config{Mint: mint.URL})
	for _, state := range []string{`null`, `{"state":"UNSPENT"}`, `{"state":"PENDING"}`, `{"Y":"02"}`} {
		mint.call("fault", `{"kind":"patch","patch":{"state":`+state+`}}`)
		s.expect(t, mint.bat(), 503, 0)
	}
	mint.call("fault", `{"kind":"reply","status":400,"body":{"detail":"already spent"}}`)
	s.expect(t, mint.bat(), 401, 31002)

	mint.call("configure", `{"externalBats":false}`)
	s.expect(t, mint.bat(), 503, 0)
	if err := s.SelfCheck(t.Context()); err == nil || !strings.Contains(err.Error(), "Config.Route") {
		t.Errorf("got %v; want advice to name a route", err)
	}
}

func TestUnfitRouteAdmitsNobodyAndCostsNoBAT(t *testing.T) {
	for _, c := range []struct{ call, arguments, path, complaint string }{
		{"configure", `{"blindRoutes":[]}`, "/v1/checkstate", "does not ask for a BAT"},
		{"configure", `{}`, "/v1/missing", "does not ask for a BAT"},
		{"configure", `{"nut19":true,"blindRoutes":["POST /v1/*"]}`, "/v1/swap", "NUT-19"},
		{"fault", `{"path":"/v1/checkstate","skip":1,"kind":"reply","status":200,"body":{}}`, "/v1/checkstate", "does not verify"},
		{"fault", `{"path":"/v1/auth","kind":"patch","patch":{"keysets":[]}}`, "/v1/checkstate", "no active auth keyset"},
	} {
		t.Run(c.complaint, func(t *testing.T) {
			mint := startMint(t, "cdk")
			mint.call(c.call, c.arguments)
			s, bat := newService(batgate.Config{Mint: mint.URL, Route: &batgate.Route{Path: c.path, Body: `{"Ys":[]}`}}), mint.bat()
			s.expect(t, bat, 503, 0)
			if !strings.Contains(s.logged.String(), c.complaint) {
				t.Errorf("logged %s", &s.logged)
			}
			if strings.Contains(fmt.Sprint(mint.log()), bat) {
				t.Error("the BAT was sent")
			}
		})
	}
}

func TestRouteThatStopsBurningAdmitsNobodyUntilMended(t *testing.T) {
	mint := startMint(t, "nutshell")
	s := newService(batgate.Config{Mint: mint.URL, Route: checkStateRoute()})
	s.expect(t, mint.bat(), 200, 0)

	mint.call("configure", `{"blindRoutes":[]}`)
	s.expect(t, withField(mint.bat(), "secret", "forged"), 503, 0)
	s.expect(t, mint.bat(), 503, 0)
	for _, complaint := range []string{"did not burn", "does not ask for a BAT"} {
		if !strings.Contains(s.logged.String(), complaint) {
			t.Errorf("no %q in %s", complaint, &s.logged)
		}
	}

	mint.call("configure", protectCheckState)
	s.expect(t, mint.bat(), 200, 0)
}

func TestSelfCheckRepeatsWhenItsIntervalHasPassed(t *testing.T) {
	for interval, want := range map[time.Duration]int{time.Hour: 1, time.Nanosecond: 3} {
		mint, route := startMint(t, "spec"), checkStateRoute()
		route.SelfCheckInterval = interval
		s := newService(batgate.Config{Mint: mint.URL, Route: route})
		for range 3 {
			s.expect(t, mint.bat(), 200, 0)
		}
		if checks := strings.Count(fmt.Sprint(mint.log()), "/v1/info"); checks != want {
			t.Errorf("every %v: %d checks; want %d", interval, checks, want)
		}
	}
}

func TestCallerCanLeaveDuringASelfCheck(t *testing.T) {
	mint := startMint(t, "spec")
	s, bat := newService(batgate.Config{Mint: mint.URL, Route: checkStateRoute()}), mint.bat()
	hold := fmt.Sprintf(`{"id":%s}`, mint.call("fault", `{"kind":"hold"}`))
	ctx, leave := context.WithCancel(t.Context())
	result := make(chan error)
	go func() { result <- s.Spend(ctx, bat) }()
	mint.call("held", hold)
	leave()
	if err := <-result; !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	mint.call("release", hold)
	s.expect(t, bat, 200, 0)
}

func TestEchoedBATStaysOutOfLogsAndReplies(t *testing.T) {
	bat := startMint(t, "spec").bat()
	secret := fieldsOf(bat)["secret"].(string)
	for _, raw := range []string{
		"HTTP/1.1 400 Bad Request\r\n\r\n" + `{"code":99999,"detail":"` + secret + `"}`,
		"HTTP/1.1 200 OK\r\n\r\n" + `{"state":{"state":"` + secret + `"}}`,
		"HTTP/1.1 200 OK\r\n" + secret + "\r\n\r\n",
	} {
		echo := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			connection, _, _ := http.NewResponseController(w).Hijack()
			defer connection.Close()
			fmt.Fprint(connection, raw)
		}))
		s := newService(batgate.Config{Mint: echo.URL})
		response := s.request("GET", "Blind-auth", bat)
		echo.Close()
		if said := s.logged.String() + response.Body.String(); response.Code != 503 || strings.Contains(said, secret) {
			t.Errorf("got %d: %s", response.Code, said)
		}
	}
}

func TestWarnsOnceOfNutshellsSharedAuthKey(t *testing.T) {
	mint := startMint(t, "nutshell")
	s := newService(batgate.Config{Mint: mint.URL, Route: checkStateRoute()})
	expectWarnings := func(want int) {
		t.Helper()
		if err := s.SelfCheck(t.Context()); err != nil || strings.Count(s.logged.String(), "anyone can sign") != want {
			t.Errorf("got %v, and logged %s", err, &s.logged)
		}
	}
	expectWarnings(0)
	mint.call("fault", `{"path":"/v1/auth","times":2,"kind":"patch","patch":{"keysets":[{"id":"000e479673849bf6",
		"keys":{"1":"024ec000e31e230e4c59760def29601557c0b1650617dc8f38d3b2cfd21ad0351b"}}]}}`)
	expectWarnings(1)
	expectWarnings(1)
}
