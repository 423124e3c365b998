//go:build !wasm

package devmint

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"io"
	"math/big"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/btcsuite/btcd/btcec/v2/schnorr"
	"github.com/decred/dcrd/dcrec/secp256k1/v4"
)

// client is just enough of a wallet to drive the mint.
type client struct {
	testing.TB
	mint *Mint
	url  string
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func start(t *testing.T, options string) client {
	mint := must(New(options))
	server := httptest.NewServer(mint)
	t.Cleanup(server.Close)
	return client{t, mint, server.URL}
}

func parse[T any](text []byte) T {
	var value T
	err := json.Unmarshal(text, &value)
	return must(value, err)
}

func (c client) control(call string, arguments object) []byte {
	return must(c.mint.Control(c.Context(), call, string(mustJSON(arguments))))
}

// answer has the fields of every reply that the tests read.
type answer struct {
	status                               int
	header                               http.Header
	text                                 []byte
	Code                                 int
	Quote, Request, State, K1, Challenge string
	AccessToken                          string `json:"access_token"`
	Signatures, Change                   []blindSignature
}

// try sends a POST, or a GET if there is no body. Headers are names and values in turn.
func (c client) try(path string, body object, headers ...string) (answer, error) {
	request := must(http.NewRequest("GET", c.url+path, nil))
	if body != nil {
		request = must(http.NewRequest("POST", c.url+path, bytes.NewReader(mustJSON(body))))
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	response, err := c.send(request)
	if err != nil {
		return answer{}, err
	}
	defer response.Body.Close()
	a := answer{status: response.StatusCode, header: response.Header}
	if a.text, err = io.ReadAll(response.Body); err != nil {
		return a, err
	}
	err = json.NewDecoder(bytes.NewReader(a.text)).Decode(&a)
	return a, err
}

func (c client) expect(status, code int, path string, body object, headers ...string) answer {
	c.Helper()
	a, err := c.try(path, body, headers...)
	if err != nil || a.status != status || a.Code != code {
		c.Fatalf("%s: got %d %s (%v); want %d, code %d", path, a.status, a.text, err, status, code)
	}
	return a
}

func (c client) ok(path string, body object, headers ...string) answer {
	c.Helper()
	return c.expect(200, 0, path, body, headers...)
}

func (c client) keyset(unit string) *keyset {
	c.mint.mu.Lock()
	defer c.mint.mu.Unlock()
	return c.mint.activeKeyset(unit)
}

func (c client) outputs(unit string, amounts ...uint64) (messages []blindedMessage) {
	for _, value := range amounts {
		messages = append(messages, blindedMessage{value, c.keyset(unit).id, pointHex(randomKey().public)})
	}
	return messages
}

func (c client) proofs(amounts ...uint64) (proofs []proof) {
	for _, p := range parse[[]struct{ ID, Secret, C string }](c.control("issueToken", object{"amounts": amounts})) {
		proofs = append(proofs, proof{Amount: amounts[len(proofs)], ID: p.ID, Secret: p.Secret, C: p.C})
	}
	return proofs
}

func (c client) swapOf(value uint64) object {
	return object{"inputs": c.proofs(value), "outputs": c.outputs("sat", value)}
}

func (c client) stateOf(p proof) string {
	return parse[[]string](c.control("proofStates", object{"secrets": []string{p.Secret}}))[0]
}

func (c client) bat() string { return parse[[]string](c.control("issueBats", object{"count": 1}))[0] }

// expectBooks checks the given lines, and that the books balance.
func (c client) expectBooks(want map[string]string) {
	c.Helper()
	got := parse[map[string]string](c.control("books", nil))
	accounted := new(big.Int)
	for name, text := range got {
		if value, _ := new(big.Int).SetString(text, 10); name != "minted" && name != "pending" {
			increase(accounted, value)
		}
		if want[name] != "" && want[name] != text {
			c.Errorf("%s is %s; want %s", name, text, want[name])
		}
	}
	if accounted.String() != got["minted"] {
		c.Errorf("the books do not balance: %v", got)
	}
}

func signSchnorr(key keyPair, message []byte) string {
	return hex.EncodeToString(must(schnorr.Sign(secp256k1.NewPrivateKey(key.private), message)).Serialize())
}

var testDice = newDice([32]byte{1})

func randomKey() keyPair { return testDice.key() }

// simulate drives a simulated mint, whose time stands still but for advanceClock.
func simulate(t testing.TB, options string) client {
	return client{t, must(NewSimulated(options, func() time.Time { return epoch }, 1)), ""}
}

var epoch = time.Unix(1_800_000_000, 0)

func (c client) send(request *http.Request) (*http.Response, error) {
	if c.url != "" {
		return http.DefaultClient.Do(request)
	}
	if request.Body == nil {
		request.Body = http.NoBody
	}
	recorder := httptest.NewRecorder()
	c.mint.ServeHTTP(recorder, request)
	return recorder.Result(), nil
}

func (c client) advance(seconds float64) { c.control("advanceClock", object{"seconds": seconds}) }
