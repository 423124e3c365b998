package bridge

import (
	"crypto/sha256"
	"encoding/base64"

	"nutveil/sdk/auth"
	"nutveil/sdk/host"
)

type permitArgs struct {
	needsArgs
	Consent host.Consent `json:"consent"`
}

func permit(a *permitArgs) (host.Permit, error) {
	return a.Consent.Permit(a.Rules, a.Method, a.Path)
}

type rulesArgs struct {
	Rules auth.Rules `json:"rules"`
}

type reviewPolicyArgs struct {
	rulesArgs
	Consent host.Consent `json:"consent"`
}

func reviewPolicy(a *reviewPolicyArgs) (host.PolicyReview, error) {
	return a.Consent.Review(a.Rules)
}

func afterRefusal(a *host.RefusedRequest) (host.Recourse, error) {
	return host.AfterRefusal(*a), nil
}

func batTrial(a *rulesArgs) (*host.Trial, error) {
	return host.TrialFor(a.Rules)
}

type planRefillArgs struct {
	Times  host.RefillTimes `json:"times,omitzero"`
	Supply host.Supply      `json:"supply"`
}

func planRefill(a *planRefillArgs) (host.RefillPlan, error) {
	return host.PlanRefill(a.Times, a.Supply), nil
}

func planQuiet(a *host.TopUp) (host.Quiet, error) {
	return host.PlanQuiet(*a), nil
}

// pkceChallenge is the S256 of RFC 7636. A page on plain http has no WebCrypto to do it with.
func pkceChallenge(a *textArgs) (string, error) {
	digest := sha256.Sum256([]byte(a.Text))
	return base64.RawURLEncoding.EncodeToString(digest[:]), nil
}
