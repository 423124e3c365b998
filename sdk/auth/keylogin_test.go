package auth_test

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"maps"
	"strings"
	"testing"

	"github.com/btcsuite/btcd/btcec/v2/schnorr"

	"nutveil/sdk/auth"
	"nutveil/sdk/fault"
	"nutveil/tests/testkit"
)

var grant = auth.Grant{Action: "mint", Scope: "quote/bolt11"}

func TestGrants(t *testing.T) {
	rules := auth.Rules{Restricted: []auth.Restricted{{Method: "/quote/bolt11"}, {Method: "/v1/melt/bolt11"}, {Method: "/v1/swap"}, {Method: "/"}}}
	for path, want := range map[string]string{
		"/v1/mint/quote/bolt11": "mint", "/v1/melt/quote/bolt11/id?x": "melt", "/v1/melt/bolt11": "melt",
		"/v1/mint/bolt11": "", "/v1/mint/quote/bolt112": "", "/v1/swap": "",
	} {
		if got := testkit.Must(rules.Needs("POST", path)).Bearer; (got == nil) != (want == "") || got != nil && got.Action != want {
			t.Errorf("%s: got %+v", path, got)
		}
	}
}

func TestAnswers(t *testing.T) {
	key := testkit.Must(testkit.Keyring().LinkingKey("https://mint.example"))
	public, k1 := hex.EncodeToString(key.Public[:]), testkit.Digest("k1")
	for _, c := range []struct {
		scheme                     auth.Scheme
		challengePath, reply, path string
		signed                     [32]byte
		fields                     map[string]string
	}{
		{auth.LinkingKey, "/v1/auth/challenge?tag=mint", `{"tag":"mint","k1":"` + k1 + `"}`, "/v1/auth",
			[32]byte(testkit.Must(hex.DecodeString(k1))), map[string]string{"action": "mint", "k1": k1, "linking_key": public, "linkingKey": public}},
		{auth.SchnorrOAuth, "/oauth/authorize/challenge?client_id=a%26b&scope=quote%2Fbolt11", `{"challenge":"say this"}`, "/v1/oauth/authorize",
			sha256.Sum256([]byte("say this")), map[string]string{"client_id": "a&b", "scope": grant.Scope, "pubkey": public[2:]}},
	} {
		login := auth.KeyLogin{Scheme: c.scheme, ClientID: "a&b", Grant: grant}
		path, body, err := login.Answer(key, c.reply)
		var fields map[string]string
		if err != nil || json.Unmarshal([]byte(body), &fields) != nil {
			t.Fatalf("%s: %s, %v", c.scheme, body, err)
		}
		signature := testkit.Must(schnorr.ParseSignature(testkit.Must(hex.DecodeString(fields["signature"]))))
		if !signature.Verify(c.signed[:], testkit.Must(schnorr.ParsePubKey(key.Public[1:]))) {
			t.Errorf("%s: the signature is wrong", c.scheme)
		}
		if delete(fields, "signature"); login.ChallengePath() != c.challengePath || path != c.path || !maps.Equal(fields, c.fields) {
			t.Errorf("%s: asks %s, and posts %s to %s", c.scheme, login.ChallengePath(), body, path)
		}
		for _, reply := range []string{`{}`, `{"k1":"00"}`, `{"tag":"melt","k1":"` + k1 + `"}`} {
			_, _, err := login.Answer(key, reply)
			testkit.Want(t, reply, err, fault.InvalidReply)
		}
	}
	_, _, err := auth.KeyLogin{Scheme: "other"}.Answer(key, `{}`)
	testkit.Want(t, "another scheme", err, fault.InvalidArgument)
}

func TestParseBearer(t *testing.T) {
	token := strings.Repeat("t", 8192)
	for more, want := range map[string]int64{``: 0, `,"expires_in":60`: 1060, `,"expiry":2000`: 2000, `,"expires_in":60,"expiry":2000`: 1060} {
		if got, err := auth.ParseBearer(`{"access_token":"`+token+`"`+more+`}`, 1000); got != (auth.Bearer{Token: token, ExpiresAt: want}) {
			t.Errorf("%s: expires at %d, %v", more, got.ExpiresAt, err)
		}
	}
	for _, unfit := range []string{"", token + "t", testkit.Digest("token") + `\r\nCookie: x`, "é"} {
		testkit.Want(t, "unfit token", testkit.Err(auth.ParseBearer(`{"access_token":"`+unfit+`"}`, 0)), fault.InvalidReply)
	}
}
