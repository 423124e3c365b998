package batgate

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"strings"
)

const (
	tokenPrefix = "authA"
	// A usual BAT is about 320 characters, or 630 with a DLEQ proof.
	maxHeaderLength = 4096
	maxSecretLength = 512
	maxIDLength     = 66
)

// A token is all of a BAT that the mint may see. A DLEQ proof would let the mint link it to the login that
// it was minted with, so the gate forwards this re-encoded and never the caller's own text.
type token struct {
	ID     string `json:"id"`
	Secret string `json:"secret"`
	C      string `json:"C"`
}

var errMalformed = fmt.Errorf("%w: it is malformed", ErrRefused)

var toURLAlphabet = strings.NewReplacer("+", "-", "/", "_")

// parseToken reads either base64 alphabet, padded or not.
func parseToken(header string) (token, error) {
	encoded, hasPrefix := strings.CutPrefix(header, tokenPrefix)
	if !hasPrefix || len(header) > maxHeaderLength {
		return token{}, errMalformed
	}
	var t token
	text, err := base64.RawURLEncoding.DecodeString(toURLAlphabet.Replace(strings.TrimRight(encoded, "=")))
	if err != nil || json.Unmarshal(text, &t) != nil {
		return token{}, errMalformed
	}
	if !isKeysetID(t.ID) || t.Secret == "" || len(t.Secret) > maxSecretLength || !isPoint(t.C) {
		return token{}, errMalformed
	}
	return t, nil
}

func (t token) header() string {
	return tokenPrefix + base64.URLEncoding.EncodeToString(encodeJSON(t))
}

// madeUpToken gets past a mint's parser and keyset lookup, so that only its signature check can refuse it.
func madeUpToken(keysetID string) token {
	secret := sha256.Sum256([]byte(rand.Text()))
	return token{ID: keysetID, Secret: hex.EncodeToString(secret[:]), C: hashToCurve(rand.Text())}
}

func isKeysetID(text string) bool {
	_, err := hex.DecodeString(text)
	return err == nil && text != "" && len(text) <= maxIDLength
}

// encodeJSON is for this package's own structs and maps, which always encode.
func encodeJSON(value any) []byte {
	text, _ := json.Marshal(value)
	return text
}
