package devmint

import (
	"crypto/rsa"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"log"
	"maps"
	"math/big"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

// catVerifier checks login tokens against the provider's published keys.
type catVerifier struct {
	mu            sync.Mutex
	discoveryURL  string
	issuer        string
	keys          map[string]*rsa.PublicKey // by kid
	accepted      map[string]bool
	expired       map[string]bool
	expiredBefore time.Time
}

type catClaims struct {
	jwt.RegisteredClaims
	AuthorizedParty string `json:"azp"`
	ClientID        string `json:"client_id"`
}

// checkCAT notes on the request who sent it.
func (m *Mint) checkCAT(r *request) error {
	if !r.settings.clearRoutes.protects(r) {
		return nil
	}
	token := r.Header.Get("Clear-auth")
	if token == "" {
		return errCATMissing
	}
	if r.settings.RefuseCATs {
		return errCATRefused
	}
	user, err := m.cats.verify(r.settings.Provider, token, m.now)
	if err != nil {
		log.Printf("refused a CAT: %v", err)
		return errCATRefused
	}
	r.user = user
	return nil
}

func (v *catVerifier) verify(p *provider, token string, now func() time.Time) (user string, err error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	var claims catClaims
	_, err = jwt.ParseWithClaims(token, &claims, func(parsed *jwt.Token) (any, error) {
		kid, _ := parsed.Header["kid"].(string)
		return v.key(p.DiscoveryURL, kid)
	}, jwt.WithValidMethods([]string{"RS256"}), jwt.WithExpirationRequired(), jwt.WithTimeFunc(now))
	switch {
	case err != nil:
		return "", err
	case claims.Issuer != v.issuer || claims.Subject == "":
		return "", fmt.Errorf("wrong issuer, or no subject")
	case !slices.Contains(append(claims.Audience, claims.AuthorizedParty, claims.ClientID), p.ClientID):
		return "", fmt.Errorf("issued to another client")
	case v.expired[token] || claims.IssuedAt != nil && claims.IssuedAt.Before(v.expiredBefore):
		return "", fmt.Errorf("expired on command")
	}
	v.accepted[token] = true
	return claims.Subject, nil
}

// expireAll refuses the CATs issued so far. A token's iat counts whole seconds, so those of the current
// second are told from their successors by having been seen. The provider wrote iat, so now is not advanced.
func (v *catVerifier) expireAll(now time.Time) {
	v.mu.Lock()
	defer v.mu.Unlock()
	maps.Copy(v.expired, v.accepted)
	v.expiredBefore = now.Truncate(time.Second)
}

// key loads the provider's keys on first need, so the provider may start after the mint.
func (v *catVerifier) key(discoveryURL, kid string) (*rsa.PublicKey, error) {
	if v.discoveryURL != discoveryURL || v.keys[kid] == nil {
		if err := v.load(discoveryURL); err != nil {
			return nil, err
		}
	}
	if v.keys[kid] == nil {
		return nil, fmt.Errorf("the provider has no such key")
	}
	return v.keys[kid], nil
}

func (v *catVerifier) load(discoveryURL string) error {
	var discovery struct {
		Issuer  string `json:"issuer"`
		JWKSURI string `json:"jwks_uri"`
	}
	if err := getJSON(discoveryURL, &discovery); err != nil {
		return err
	}
	var jwks struct {
		Keys []struct{ Kty, Kid, N, E string }
	}
	if err := getJSON(discovery.JWKSURI, &jwks); err != nil {
		return err
	}
	v.discoveryURL, v.issuer, v.keys = discoveryURL, discovery.Issuer, map[string]*rsa.PublicKey{}
	for _, key := range jwks.Keys {
		n, nErr := base64.RawURLEncoding.DecodeString(key.N)
		e, eErr := base64.RawURLEncoding.DecodeString(key.E)
		if key.Kty == "RSA" && nErr == nil && eErr == nil {
			v.keys[key.Kid] = &rsa.PublicKey{N: new(big.Int).SetBytes(n), E: int(new(big.Int).SetBytes(e).Int64())}
		}
	}
	return nil
}

func getJSON(url string, into any) error {
	response, err := (&http.Client{Timeout: 10 * time.Second}).Get(url)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("%s answered %s", url, response.Status)
	}
	return json.NewDecoder(response.Body).Decode(into)
}
