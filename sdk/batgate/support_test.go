//go:build !wasm

package batgate_test

import (
	"bytes"
	"context"
	"encoding/base64"
	"encoding/json"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"nutveil/sdk/batgate"
	"nutveil/tests/devmint"
)

const protectCheckState = `{"blindRoutes":["POST /v1/checkstate"]}`

func checkStateRoute() *batgate.Route {
	return &batgate.Route{Path: "/v1/checkstate", Body: `{"Ys":[]}`}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

type testMint struct {
	*devmint.Mint
	*httptest.Server
}

func newMint(options string) testMint {
	mint := must(devmint.New(options))
	return testMint{mint, httptest.NewServer(mint)}
}

func startMint(t *testing.T, profile string) testMint {
	mint := newMint(`{"profile":"` + profile + `"}`)
	mint.call("configure", protectCheckState)
	t.Cleanup(mint.Close)
	return mint
}

func mintWithOneBAT() (url, bat string, stop func()) {
	mint := newMint(protectCheckState)
	return mint.URL, mint.bat(), mint.Close
}

func (m testMint) call(name, arguments string) []byte {
	return must(m.Control(context.Background(), name, arguments))
}

func decode[T any](text []byte) (value T) {
	err := json.Unmarshal(text, &value)
	return must(value, err)
}

func (m testMint) bat() string { return decode[[]string](m.call("issueBats", `{"count":1}`))[0] }

type loggedRequest struct {
	Path, Body string
	Headers    map[string]string
}

func (m testMint) log() []loggedRequest { return decode[[]loggedRequest](m.call("log", "")) }

func fieldsOf(bat string) map[string]any {
	return decode[map[string]any](must(base64.URLEncoding.DecodeString(strings.TrimPrefix(bat, "authA"))))
}

func withField(bat, name string, value any) string {
	fields := fieldsOf(bat)
	fields[name] = value
	return "authA" + base64.URLEncoding.EncodeToString(must(json.Marshal(fields)))
}

// service is a handler behind a gate.
type service struct {
	*batgate.Gate
	http.Handler
	admitted atomic.Int32
	sawBAT   atomic.Bool
	logged   bytes.Buffer
}

func newService(config batgate.Config) *service {
	s := &service{}
	config.Logger = slog.New(slog.NewTextHandler(&s.logged, nil))
	s.Gate = must(batgate.New(config))
	s.Handler = s.Protect(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		s.admitted.Add(1)
		if r.Header.Get("Blind-auth") != "" {
			s.sawBAT.Store(true)
		}
	}))
	return s
}

// request takes headers as names and values in turn.
func (s *service) request(method string, headers ...string) *httptest.ResponseRecorder {
	request, response := httptest.NewRequest(method, "/", nil), httptest.NewRecorder()
	for i := 0; i < len(headers); i += 2 {
		request.Header.Add(headers[i], headers[i+1])
	}
	s.ServeHTTP(response, request)
	return response
}

func (s *service) expect(t *testing.T, bat string, status, code int) {
	t.Helper()
	before := s.admitted.Load()
	response := s.request("GET", "Blind-auth", bat)
	if admitted := s.admitted.Load() > before; response.Code != status || admitted != (status == 200) {
		t.Fatalf("got %d %s, admitted %v; want %d\n%s", response.Code, response.Body, admitted, status, &s.logged)
	}
	if status != 200 && decode[struct{ Code int }](response.Body.Bytes()).Code != code {
		t.Fatalf("got %s; want code %d", response.Body, code)
	}
}

// inEveryMode runs a test with the spend route, and with a named route at each kind of mint.
func inEveryMode(t *testing.T, test func(*testing.T, testMint, batgate.Config)) {
	t.Run("spend route", func(t *testing.T) {
		mint := startMint(t, "spec")
		test(t, mint, batgate.Config{Mint: mint.URL})
	})
	for _, profile := range []string{"spec", "nutshell", "nutshell-legacy", "cdk", "nutmix"} {
		t.Run(profile, func(t *testing.T) {
			mint := startMint(t, profile)
			test(t, mint, batgate.Config{Mint: mint.URL, Route: checkStateRoute()})
		})
	}
}
