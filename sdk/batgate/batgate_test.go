//go:build !wasm

package batgate_test

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"

	"nutveil/sdk/batgate"
)

func TestAdmitsOnlyAGoodBATAndOnlyOnce(t *testing.T) {
	inEveryMode(t, func(t *testing.T, mint testMint, config batgate.Config) {
		s, bat := newService(config), mint.bat()
		if err := s.SelfCheck(t.Context()); err != nil {
			t.Fatal(err)
		}
		s.expect(t, "", 401, 31001)
		s.expect(t, "authAnonsense", 401, 31002)
		s.expect(t, withField(bat, "secret", "forged"), 401, 31002)
		s.expect(t, startMint(t, "spec").bat(), 401, 31002)
		s.expect(t, bat, 200, 0)
		s.expect(t, bat, 401, 31002)
		s.expect(t, withField(bat, "note", "spelt differently"), 401, 31002)
		if s.sawBAT.Load() {
			t.Error("the handler saw the BAT")
		}

		old := mint.bat()
		mint.call("rotateAuthKeyset", "")
		s.expect(t, old, 401, 31002)
		s.expect(t, mint.bat(), 200, 0)
	})
}

func TestOneBATFiftyTimesThroughTwoGates(t *testing.T) {
	inEveryMode(t, func(t *testing.T, mint testMint, config batgate.Config) {
		gates, bat := []*service{newService(config), newService(config)}, mint.bat()
		var group sync.WaitGroup
		for i := range 50 {
			group.Go(func() {
				if status := gates[i%2].request("GET", "Blind-auth", bat).Code; status != 200 && status != 401 {
					t.Errorf("got status %d", status)
				}
			})
		}
		group.Wait()
		if admitted := gates[0].admitted.Load() + gates[1].admitted.Load(); admitted != 1 {
			t.Errorf("admitted %d times", admitted)
		}
	})
}

func TestMintLearnsNothingButTheBAT(t *testing.T) {
	inEveryMode(t, func(t *testing.T, mint testMint, config batgate.Config) {
		bat := withField(mint.bat(), "dleq", map[string]string{"e": "01", "s": "02", "r": "03"})
		if status := newService(config).request("GET", "Blind-auth", bat, "Cookie", "visitor").Code; status != 200 {
			t.Fatalf("got status %d", status)
		}
		for _, request := range mint.log() {
			seen := fmt.Sprint(request)
			if header := request.Headers["blind-auth"]; header != "" {
				seen += fmt.Sprint(fieldsOf(header))
			}
			if strings.Contains(seen, "dleq") || strings.Contains(seen, "visitor") {
				t.Errorf("the mint saw %s", seen)
			}
		}
	})
}

func TestCheckDoesNotSpend(t *testing.T) {
	mint := startMint(t, "spec")
	s, bat := newService(batgate.Config{Mint: mint.URL + "/"}), mint.bat()
	expect := func(bat string, want error) {
		t.Helper()
		if err := s.Check(t.Context(), bat); !errors.Is(err, want) {
			t.Errorf("got %v; want %v", err, want)
		}
	}
	expect(bat, nil)
	expect(withField(bat, "secret", "forged"), batgate.ErrRefused)
	mint.call("fault", `{"kind":"patch","patch":{"states":[]}}`)
	expect(bat, batgate.ErrUnavailable)
	s.expect(t, bat, 200, 0)
	expect(bat, batgate.ErrRefused)

	s, bat = newService(batgate.Config{Mint: mint.URL, Route: checkStateRoute()}), mint.bat()
	expect(bat, errors.ErrUnsupported)
	s.expect(t, bat, 200, 0)
}

func TestBadHeadersNeverReachTheMint(t *testing.T) {
	mint := startMint(t, "spec")
	s, bat := newService(batgate.Config{Mint: mint.URL}), mint.bat()
	s.expect(t, withField(bat, "padding", strings.Repeat("x", 4096)), 401, 31002)
	s.expect(t, withField(bat, "C", "02"+strings.Repeat("0", 63)+"5"), 401, 31002)
	if status := s.request("GET", "Blind-auth", bat, "Blind-auth", mint.bat()).Code; status != 401 {
		t.Errorf("two BATs got status %d", status)
	}
	if log := mint.log(); len(log) != 0 {
		t.Errorf("the mint saw %v", log)
	}
	s.expect(t, withField(bat, "padding", strings.Repeat("x", 2000)), 200, 0)
}

func TestCORS(t *testing.T) {
	const listed = "https://app.example"
	mint := startMint(t, "spec")
	s, bat := newService(batgate.Config{Mint: mint.URL, Origins: []string{listed}}), mint.bat()

	for origin, status := range map[string]int{listed: 204, "https://app.example.test": 403, "null": 403} {
		response := s.request("OPTIONS", "Origin", origin, "Blind-auth", bat,
			"Access-Control-Request-Method", "PUT", "Access-Control-Request-Headers", "blind-auth")
		header := response.Header()
		allowed := header.Get("Access-Control-Allow-Origin") == origin &&
			header.Get("Access-Control-Allow-Headers") == "blind-auth" && header.Get("Access-Control-Allow-Methods") == "PUT"
		if response.Code != status || allowed != (origin == listed) {
			t.Errorf("preflight from %s: got %d %v", origin, response.Code, header)
		}
	}
	if s.admitted.Load() != 0 || len(mint.log()) != 0 {
		t.Error("a preflight reached the handler or the mint")
	}
	if status := s.request("OPTIONS", "Origin", listed).Code; status != 401 {
		t.Errorf("an OPTIONS request that is no preflight got %d", status)
	}

	for _, status := range []int{200, 401} {
		response := s.request("GET", "Origin", listed, "Blind-auth", bat)
		header := response.Header()
		if response.Code != status || header.Get("Access-Control-Allow-Origin") != listed ||
			header.Get("Vary") != "Origin" || header.Get("Cache-Control") != "no-store" {
			t.Errorf("got %d %v; want a readable, uncached %d", response.Code, header, status)
		}
	}
}

func TestNewChecksItsConfig(t *testing.T) {
	const mint = "https://mint.example"
	for _, url := range []string{mint, mint + "/Bitcoin/", "http://127.0.0.1:3338", "http://localhost", "http://[::1]:1"} {
		if _, err := batgate.New(batgate.Config{Mint: url}); err != nil {
			t.Errorf("%s: %v", url, err)
		}
	}
	for _, config := range []batgate.Config{
		{},
		{Mint: "mint.example"},
		{Mint: "http://mint.example"},
		{Mint: "https://user@mint.example"},
		{Mint: mint + "?"},
		{Mint: mint, Timeout: -1},
		{Mint: mint, Origins: []string{"*"}},
		{Mint: mint, Origins: []string{""}},
		{Mint: mint, Origins: []string{"https://app.example/"}},
		{Mint: mint, Origins: []string{"https://App.example"}},
		{Mint: mint, Origins: []string{"https://app.example:443"}},
		{Mint: mint, Route: &batgate.Route{}},
		{Mint: mint, Route: &batgate.Route{Path: ".other.example/"}},
		{Mint: mint, Route: &batgate.Route{Method: "NO GOOD", Path: "/"}},
		{Mint: mint, Route: &batgate.Route{Path: "/", SelfCheckInterval: -1}},
	} {
		if _, err := batgate.New(config); err == nil {
			t.Errorf("accepted %+v", config)
		}
	}
}
