package devmint

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strings"
	"sync"
	"time"
)

const (
	linkingKey   = "linking-key"
	schnorrOAuth = "schnorr-oauth"
)

// restrictable gives the routes that each advertised method stands for.
var restrictable = map[string][]string{
	"/quote/bolt11":      {"/v1/mint/quote/bolt11", "/v1/melt/quote/bolt11"},
	"/mint/quote/bolt11": {"/v1/mint/quote/bolt11"},
	"/melt/quote/bolt11": {"/v1/melt/quote/bolt11"},
	"/mint/bolt11":       {"/v1/mint/bolt11"},
	"/melt/bolt11":       {"/v1/melt/bolt11"},
}

// A grant binds a challenge or a bearer token to one action or scope, for a time.
type grant struct {
	purpose string
	client  string
	expires time.Time
}

func (m *Mint) newGrant(purpose, client string, ttl int64) grant {
	return grant{purpose, client, m.now().Add(time.Duration(ttl) * time.Second)}
}

func (g grant) live(now time.Time) bool { return now.Before(g.expires) }

type keyLogin struct {
	mu         sync.Mutex
	keys       map[string]bool // as registered: compressed or x-only
	challenges map[string]grant
	tokens     map[string]grant
}

// purposesOf lists the actions or scopes that open a path. There are none if it is not restricted.
func purposesOf(s *settings, path string) (purposes []string) {
	for _, method := range s.RestrictedMethods {
		for _, route := range restrictable[method] {
			if path != route && !strings.HasPrefix(path, route+"/") {
				continue
			}
			switch s.KeyLogin {
			case linkingKey:
				purposes = append(purposes, strings.Split(route, "/")[2])
			case schnorrOAuth:
				purposes = append(purposes, method[1:])
			}
		}
	}
	return purposes
}

func (k *keyLogin) checkBearer(r *request, now time.Time) error {
	purposes := purposesOf(r.settings, r.path)
	if purposes == nil {
		return nil
	}
	token, present := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
	k.mu.Lock()
	defer k.mu.Unlock()
	switch {
	case !present:
		return errBearerMissing
	case !k.tokens[token].live(now):
		return errBearerRefused
	case !slices.Contains(purposes, k.tokens[token].purpose):
		return errBearerPurpose
	}
	return nil
}

func (m *Mint) newChallenge(s *settings, purpose, client string) string {
	k := &m.keyLogin
	k.mu.Lock()
	defer k.mu.Unlock()
	challenge := m.dice.hex(32)
	k.challenges[challenge] = m.newGrant(purpose, client, s.ChallengeTTL)
	return challenge
}

// issueBearer needs keyLogin.mu.
func (m *Mint) issueBearer(s *settings, xOnlyKey, purpose string) (any, error) {
	k := &m.keyLogin
	if !k.keys[xOnlyKey] && !k.keys["02"+xOnlyKey] && !k.keys["03"+xOnlyKey] {
		return nil, errUnregistered
	}
	token := m.dice.hex(32)
	k.tokens[token] = m.newGrant(purpose, "", s.BearerTTL)
	if s.AbsoluteExpiry {
		return object{"access_token": token, "token_type": "Bearer", "expiry": k.tokens[token].expires.Unix()}, nil
	}
	return object{"access_token": token, "token_type": "Bearer", "expires_in": s.BearerTTL}, nil
}

func (m *Mint) linkingChallenge(r *request) (any, error) {
	tag := r.URL.Query().Get("tag")
	if oneOf("tag", tag, "register", "mint", "melt") != nil {
		return nil, errMalformed
	}
	return object{"tag": tag, "k1": m.newChallenge(r.settings, tag, "")}, nil
}

func (m *Mint) linkingAnswer(r *request) (any, error) {
	var body struct {
		Action, K1, Signature string
		Key                   string `json:"linking_key"`
		EarlierSpelling       string `json:"linkingKey"`
	}
	if err := r.decode(&body); err != nil {
		return nil, err
	}
	key := strings.ToLower(cmp.Or(body.Key, body.EarlierSpelling))
	k1, err := hex.DecodeString(body.K1)
	if err != nil || parsePoint(key) == nil {
		return nil, errMalformed
	}

	k := &m.keyLogin
	k.mu.Lock()
	defer k.mu.Unlock()
	challenge := k.challenges[body.K1]
	delete(k.challenges, body.K1)
	if !challenge.live(m.now()) || challenge.purpose != body.Action || !verifySchnorr(key[2:], body.Signature, k1) {
		return nil, errChallenge
	}
	if body.Action == "register" {
		if !r.settings.Registration {
			return nil, errRegistration
		}
		k.keys[key] = true
	}
	return m.issueBearer(r.settings, key[2:], body.Action)
}

func (m *Mint) oauthChallenge(r *request) (any, error) {
	client, scope := r.URL.Query().Get("client_id"), r.URL.Query().Get("scope")
	if client == "" || !slices.Contains(r.settings.RestrictedMethods, "/"+scope) {
		return nil, errMalformed
	}
	return object{"challenge": m.newChallenge(r.settings, scope, client)}, nil
}

func (m *Mint) oauthAnswer(r *request) (any, error) {
	var body struct {
		ClientID                 string `json:"client_id"`
		Scope, Signature, Pubkey string
	}
	if err := r.decode(&body); err != nil {
		return nil, err
	}
	k := &m.keyLogin
	k.mu.Lock()
	defer k.mu.Unlock()
	// The answer does not name its challenge, so every open one of this client and scope is tried.
	for text, challenge := range k.challenges {
		digest := sha256.Sum256([]byte(text))
		if challenge.live(m.now()) && challenge.client == body.ClientID && challenge.purpose == body.Scope &&
			verifySchnorr(body.Pubkey, body.Signature, digest[:]) {
			delete(k.challenges, text)
			return m.issueBearer(r.settings, strings.ToLower(body.Pubkey), body.Scope)
		}
	}
	return nil, errChallenge
}
