//go:build !wasm

package devmint

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"maps"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

func TestCATsAreVerifiedAgainstTheProvider(t *testing.T) {
	key := must(rsa.GenerateKey(rand.Reader, 2048))
	provider := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		jwk := object{"kty": "RSA", "kid": "1", "n": base64.RawURLEncoding.EncodeToString(key.N.Bytes()), "e": "AQAB"}
		jsonReply(200, object{"issuer": "issuer", "jwks_uri": "http://" + r.Host, "keys": []object{jwk}}).write(w)
	}))
	defer provider.Close()
	cat := func(key *rsa.PrivateKey, changes object) string {
		claims := jwt.MapClaims{"iss": "issuer", "sub": "user", "azp": "wallet", "exp": time.Now().Unix() + 600, "jti": rand.Text()}
		maps.Copy(claims, changes)
		token := jwt.NewWithClaims(jwt.SigningMethodRS256, claims)
		token.Header["kid"] = "1"
		return must(token.SignedString(key))
	}
	c := start(t, `{"batMaxMint":2,"batRateLimit":2,"provider":{"clientId":"wallet","discoveryUrl":"`+provider.URL+`"}}`)
	expect := func(status, code int, cat string, amounts ...uint64) {
		t.Helper()
		c.expect(status, code, "/v1/auth/blind/mint", object{"outputs": c.outputs("auth", amounts...)}, "Clear-auth", cat)
	}

	expect(400, 30001, "", 1)
	expect(400, 30002, cat(must(rsa.GenerateKey(rand.Reader, 2048)), nil), 1)
	for _, changes := range []object{{"iss": "other"}, {"azp": "other"}, {"exp": 1}} {
		expect(400, 30002, cat(key, changes), 1)
	}
	good := cat(key, nil)
	expect(400, 31003, good, 1, 1, 1)
	expect(200, 0, good, 1, 1)
	c.control("expireCats", nil)
	expect(400, 30002, good, 1)
	expect(200, 0, cat(key, nil), 1)
	expect(400, 31004, cat(key, nil), 1)
}

func TestProfilesTreatBATsDifferently(t *testing.T) {
	for profile, want := range map[string]struct {
		missingStatus, missing, failure, spent int
		burntOnFailure                         bool
	}{
		"spec":            {400, 31001, 11005, 31002, false},
		"nutshell":        {400, 0, 31002, 31002, false},
		"nutshell-legacy": {400, 0, 81002, 81002, false},
		"cdk":             {400, 31001, 11005, 11001, true},
		"nutmix":          {401, 31001, 11005, 31002, true},
	} {
		t.Run(profile, func(t *testing.T) {
			c := start(t, `{"blindRoutes":["POST /v1/swap","GET /v1/mint/quote/bolt11/*"],"profile":"`+profile+`"}`)
			c.expect(want.missingStatus, want.missing, "/v1/swap", c.swapOf(1))
			c.expect(want.missingStatus, want.missing, "/v1/mint/quote/bolt11/some-id", nil)
			bat := c.bat()
			c.expect(400, want.failure, "/v1/swap", object{"inputs": c.proofs(1), "outputs": c.outputs("sat", 2)}, "Blind-auth", bat)
			if !want.burntOnFailure {
				c.ok("/v1/swap", c.swapOf(1), "Blind-auth", bat)
			}
			c.expect(400, want.spent, "/v1/swap", c.swapOf(1), "Blind-auth", bat)
		})
	}
}

func TestReplacedAuthKeyKeepsItsID(t *testing.T) {
	c := start(t, `{"blindAuth":true}`)
	id, bat := c.keyset("auth").id, c.bat()
	c.control("replaceAuthKey", nil)
	c.expect(400, 31002, "/v1/swap", c.swapOf(1), "Blind-auth", bat)
	c.ok("/v1/swap", c.swapOf(1), "Blind-auth", c.bat())
	if c.keyset("auth").id != id {
		t.Error("the id changed")
	}
}

var quoteRequest = object{"amount": 1, "unit": "sat"}

func TestLinkingKeyLogin(t *testing.T) {
	c, key := start(t, `{"keyLogin":"linking-key"}`), randomKey()
	answerFor := func(action string) object {
		k1 := c.ok("/v1/auth/challenge?tag="+action, nil).K1
		signature := signSchnorr(key, must(hex.DecodeString(k1)))
		return object{"action": action, "k1": k1, "signature": signature, "linking_key": pointHex(key.public)}
	}
	c.expect(401, 0, "/v1/mint/quote/bolt11", quoteRequest)
	c.expect(401, 0, "/v1/auth", answerFor("mint"))
	c.ok("/v1/auth", answerFor("register"))

	used := answerFor("mint")
	bearer := "Bearer " + c.ok("/v1/auth", used).AccessToken
	c.expect(401, 0, "/v1/auth", used)
	c.ok("/v1/mint/quote/bolt11", quoteRequest, "Authorization", bearer)
	c.expect(401, 0, "/v1/melt/quote/bolt11/some-id", nil, "Authorization", bearer)
	c.ok("/v1/swap", c.swapOf(1))
	c.control("expireBearerTokens", nil)
	c.expect(401, 0, "/v1/mint/quote/bolt11", quoteRequest, "Authorization", bearer)

	c.control("configure", object{"registration": false})
	c.expect(401, 0, "/v1/auth", answerFor("register"))
	c.control("configure", object{"challengeTtl": 0})
	c.expect(401, 0, "/v1/auth", answerFor("mint"))
}

func TestSchnorrOAuthLogin(t *testing.T) {
	c, key := start(t, `{"keyLogin":"schnorr-oauth","restrictedMethods":["/quote/bolt11","/mint/bolt11"]}`), randomKey()
	newAnswer := func() object {
		digest := sha256.Sum256([]byte(c.ok("/oauth/authorize/challenge?client_id=app&scope=quote/bolt11", nil).Challenge))
		signature := signSchnorr(key, digest[:])
		return object{"client_id": "app", "scope": "quote/bolt11", "signature": signature, "pubkey": pointHex(key.public)[2:]}
	}
	c.expect(401, 0, "/v1/oauth/authorize", newAnswer())
	c.control("registerKey", object{"key": pointHex(key.public)})

	used := newAnswer()
	bearer := "Bearer " + c.ok("/v1/oauth/authorize", used).AccessToken
	c.expect(401, 0, "/v1/oauth/authorize", used)
	c.ok("/v1/mint/quote/bolt11", quoteRequest, "Authorization", bearer)
	c.expect(401, 0, "/v1/mint/bolt11", object{}, "Authorization", bearer)
}
