package auth

import (
	"crypto/sha256"
	"encoding/hex"
	"strings"

	"nutveil/sdk/codec"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/keys"
)

// Restricted is a method that a mint serves only after a key login, such as "/quote/bolt11".
type Restricted struct {
	Method string `json:"method"`
}

// Grant is what a bearer token is good for: an action in one key login, a scope in the other.
type Grant struct {
	Action string `json:"action"`
	Scope  string `json:"scope"`
}

// grantFor considers only minting and melting, so that a swap never names the user, whatever a mint lists.
func grantFor(restricted []Restricted, path string) *Grant {
	for _, action := range []string{"mint", "melt"} {
		rest, found := strings.CutPrefix(path, "/v1/"+action+"/")
		if !found {
			continue
		}
		for _, r := range restricted {
			scope := strings.Trim(r.Method, "/")
			method := strings.TrimPrefix(strings.TrimPrefix(scope, "v1/"), action+"/")
			if rest == method || strings.HasPrefix(rest, method+"/") {
				return &Grant{action, scope}
			}
		}
	}
	return nil
}

// Scheme is one of the two proposed key logins.
type Scheme string

// The schemes.
const (
	LinkingKey   Scheme = "linking-key"
	SchnorrOAuth Scheme = "schnorr-oauth"
)

// KeyLogin is one attempt to obtain a bearer token.
type KeyLogin struct {
	Scheme   Scheme `json:"scheme"`
	ClientID string `json:"clientId"`
	Grant    Grant  `json:"grant"`
}

// ChallengePath returns the route and query that give a challenge.
func (l KeyLogin) ChallengePath() string {
	if l.Scheme == LinkingKey {
		return "/v1/auth/challenge?tag=" + wire.Escape(l.Grant.Action)
	}
	return "/oauth/authorize/challenge?client_id=" + wire.Escape(l.ClientID) + "&scope=" + wire.Escape(l.Grant.Scope)
}

// publicKey returns key as the scheme writes it: compressed, or x alone.
func (s Scheme) publicKey(key keys.KeyPair) string {
	if s == LinkingKey {
		return hex.EncodeToString(key.Public[:])
	}
	return hex.EncodeToString(key.Public[1:])
}

// Answer signs the challenge in reply, and returns the route and body to post.
func (l KeyLogin) Answer(key keys.KeyPair, reply string) (path, body string, err error) {
	const what = "login challenge"
	var challenge struct{ Tag, K1, Challenge string }
	if err := wire.Reply(what, reply, &challenge); err != nil {
		return "", "", err
	}
	var message [32]byte
	var answer map[string]string
	public := l.Scheme.publicKey(key)
	switch l.Scheme {
	case LinkingKey:
		if !codec.FillHex(message[:], challenge.K1) || challenge.Tag != "" && challenge.Tag != l.Grant.Action {
			return "", "", wire.BadReply(what, "is not 32 bytes of hex for the action that was asked for")
		}
		path, answer = "/v1/auth", map[string]string{"action": l.Grant.Action, "k1": challenge.K1, "linking_key": public, "linkingKey": public}
	case SchnorrOAuth:
		if challenge.Challenge == "" {
			return "", "", wire.BadReply(what, "is empty")
		}
		message = sha256.Sum256([]byte(challenge.Challenge))
		path, answer = "/v1/oauth/authorize", map[string]string{"client_id": l.ClientID, "scope": l.Grant.Scope, "pubkey": public}
	default:
		return "", "", fault.New(fault.InvalidArgument, "keyLogin must be 'linking-key' or 'schnorr-oauth'.")
	}
	signature, err := keys.Sign(key.Private, message[:])
	answer["signature"] = hex.EncodeToString(signature[:])
	return path, wire.Body(answer), err
}

// Bearer is a token from a key login. ExpiresAt is in Unix seconds, or 0 if the mint did not say.
type Bearer struct {
	Token     string `json:"token"`
	ExpiresAt int64  `json:"expiresAt"`
}

const maxBearerLength = 8192

// ParseBearer reads the reply to an answer, received at Unix time now.
func ParseBearer(reply string, now int64) (Bearer, error) {
	const what = "login token"
	var parsed struct {
		Token     string `json:"access_token"`
		ExpiresIn int32  `json:"expires_in"`
		Expiry    int64  `json:"expiry"`
	}
	if err := wire.Reply(what, reply, &parsed); err != nil {
		return Bearer{}, err
	}
	unfit := func(r rune) bool { return r <= ' ' || r > '~' }
	if parsed.Token == "" || len(parsed.Token) > maxBearerLength || strings.ContainsFunc(parsed.Token, unfit) {
		return Bearer{}, wire.BadReply(what, "is missing or cannot go in a header")
	}
	if parsed.ExpiresIn > 0 {
		parsed.Expiry = now + int64(parsed.ExpiresIn)
	}
	return Bearer{parsed.Token, parsed.Expiry}, nil
}
