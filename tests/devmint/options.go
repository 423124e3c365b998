package devmint

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

// options is what a test can choose. A nil or empty value leaves the choice to the profile.
type options struct {
	Name     string `json:"name"`
	Profile  string `json:"profile"`
	BasePath string `json:"basePath"`
	CORS     string `json:"cors"`
	Log      bool   `json:"log"`

	KeySeed       string   `json:"keySeed"`
	Units         []string `json:"units"`
	FeePPK        uint64   `json:"feePpk"`
	KeysetVersion string   `json:"keysetVersion"`
	MaxOrder      int      `json:"maxOrder"`
	ListBLSKeyset bool     `json:"listBlsKeyset"`
	DLEQ          bool     `json:"dleq"`
	Locks         bool     `json:"locks"`
	MaxItems      *int     `json:"maxItems"`
	NUT19         *bool    `json:"nut19"`

	PublishMaxItems  *bool  `json:"publishMaxItems"`
	RequestLimit     int    `json:"requestLimit"`
	TransactionLimit int    `json:"transactionLimit"`
	StateReplies     string `json:"stateReplies"`

	NUT20        string  `json:"nut20"`
	RequireLock  bool    `json:"requireLock"`
	AutoPay      autoPay `json:"autoPay"`
	QuoteTTL     int64   `json:"quoteTtl"`
	MinMint      amount  `json:"minMint"`
	MaxMint      amount  `json:"maxMint"`
	MinMelt      amount  `json:"minMelt"`
	MaxMelt      amount  `json:"maxMelt"`
	FeeReserve   amount  `json:"feeReserve"`
	LightningFee amount  `json:"lightningFee"`
	FailedMelt   string  `json:"failedMelt"`

	Methods     []string   `json:"methods"`
	MinDeposit  amount     `json:"minDeposit"`
	ReusableTTL uint32     `json:"reusableTtl"`
	StaleTotals bool       `json:"staleTotals"`
	Amountless  bool       `json:"amountless"`
	MPP         bool       `json:"mpp"`
	Incoming    string     `json:"incoming"`
	Batch       batchLimit `json:"batch"`
	WebSocket   bool       `json:"websocket"`

	RetiredChange string `json:"retiredChange"`
	MintDisabled  bool   `json:"mintDisabled"`
	MeltDisabled  bool   `json:"meltDisabled"`

	Provider     *provider  `json:"provider"`
	RefuseCATs   bool       `json:"refuseCats"`
	ClearRoutes  []endpoint `json:"clearRoutes"`
	BlindAuth    *bool      `json:"blindAuth"`
	BlindRoutes  []endpoint `json:"blindRoutes"`
	BATMaxMint   int        `json:"batMaxMint"`
	BATRateLimit int        `json:"batRateLimit"`
	ExternalBATs *bool      `json:"externalBats"`

	RefuseTwice *bool `json:"refuseTwice"`

	KeyLogin          string   `json:"keyLogin"`
	RestrictedMethods []string `json:"restrictedMethods"`
	Registration      bool     `json:"registration"`
	ChallengeTTL      int64    `json:"challengeTtl"`
	BearerTTL         int64    `json:"bearerTtl"`
	AbsoluteExpiry    bool     `json:"absoluteExpiry"`
}

type provider struct {
	DiscoveryURL string `json:"discoveryUrl"`
	ClientID     string `json:"clientId"`
}

func defaultOptions() options {
	return options{
		Profile: "spec", CORS: "on", Units: []string{"sat"}, MaxOrder: 64, DLEQ: true, Locks: true,
		QuoteTTL: 3600, FeeReserve: 2, LightningFee: 1, BATMaxMint: 50, Methods: []string{bolt11}, Incoming: outcomePaid,
		RestrictedMethods: []string{"/quote/bolt11"}, Registration: true, ChallengeTTL: 60, BearerTTL: 3600,
	}
}

// settings is the options with the profile's choices filled in. It is never changed once made, so a
// request can keep using the one it started with.
type settings struct {
	options
	simulated       bool
	quirks          *profile
	keysetVersion   string
	maxItems        int
	publishMaxItems bool
	stateReplies    string
	failedMelt      string
	retiredChange   string
	nut19           bool
	nut20           string
	blindAuth       bool
	refuseTwice     bool
	externalBATs    bool
	blindRoutes     routeList
	clearRoutes     routeList
	cachedRoutes    []endpoint
}

func (s *settings) with(changes []byte) (*settings, error) {
	// Decoding reuses slices and pointers, so start from a deep copy.
	var o options
	if err := json.Unmarshal(mustJSON(s.options), &o); err != nil {
		return nil, err
	}
	if err := decodeStrictly(changes, &o); err != nil {
		return nil, fmt.Errorf("options: %w", err)
	}
	if err := o.validate(); err != nil {
		return nil, err
	}
	if s.simulated && o.Provider != nil {
		return nil, fmt.Errorf("a simulated mint cannot reach a provider; blindAuth gives BATs without one")
	}
	if s.simulated && o.WebSocket {
		return nil, fmt.Errorf("websocket needs a connection, which a simulated mint lacks")
	}
	quirks := profiles[o.Profile]
	next := &settings{
		options:         o,
		simulated:       s.simulated,
		quirks:          quirks,
		keysetVersion:   cmp.Or(o.KeysetVersion, quirks.keysetVersion),
		maxItems:        valueOr(o.MaxItems, quirks.maxItems),
		publishMaxItems: valueOr(o.PublishMaxItems, quirks.publishesMaxItems),
		stateReplies:    cmp.Or(o.StateReplies, quirks.stateReplies, "true"),
		failedMelt:      cmp.Or(o.FailedMelt, quirks.failedMelt, "error"),
		retiredChange:   cmp.Or(o.RetiredChange, quirks.retiredChange, "signed"),
		nut19:           valueOr(o.NUT19, quirks.nut19),
		nut20:           cmp.Or(o.NUT20, quirks.nut20),
		blindAuth:       valueOr(o.BlindAuth, o.Provider != nil || o.BlindRoutes != nil),
		refuseTwice:     valueOr(o.RefuseTwice, quirks.refusesTwice),
		externalBATs:    valueOr(o.ExternalBATs, quirks.externalBATs),
	}
	if next.nut20 == "none" && (next.serves(bolt12) || next.serves(onchain)) {
		return nil, fmt.Errorf("bolt12 and onchain need nut20")
	}
	next.cachedRoutes = cachedRoutesOf(o.Methods)
	if next.blindAuth {
		next.blindRoutes = newRouteList(quirks.paths, o.BlindRoutes, next.defaultBlindRoutes())
	}
	if o.Provider != nil {
		next.clearRoutes = newRouteList(quirks.paths, o.ClearRoutes, defaultClearRoutes)
	}
	return next, nil
}

func (o *options) validate() error {
	if _, known := profiles[o.Profile]; !known {
		return fmt.Errorf("unknown profile %q", o.Profile)
	}
	if o.MaxOrder < 1 || o.MaxOrder > 64 {
		return fmt.Errorf("maxOrder must be from 1 to 64")
	}
	if min(valueOr(o.MaxItems, 0), o.RequestLimit, o.TransactionLimit) < 0 {
		return fmt.Errorf("maxItems, requestLimit and transactionLimit cannot be negative")
	}
	if o.BasePath != "" && (o.BasePath[0] != '/' || strings.HasSuffix(o.BasePath, "/")) {
		return fmt.Errorf("basePath must start with a slash and not end with one")
	}
	for _, method := range o.RestrictedMethods {
		if restrictable[method] == nil {
			return fmt.Errorf("%q cannot be restricted", method)
		}
	}
	for i, method := range o.Methods {
		if err := oneOf("a method", method, allMethods...); err != nil {
			return err
		}
		if slices.Index(o.Methods, method) != i {
			return fmt.Errorf("methods has %q twice", method)
		}
	}
	return cmp.Or(
		oneOf("incoming", o.Incoming, outcomes...),
		oneOf("cors", o.CORS, "on", "off", "no-auth-headers"),
		oneOf("keysetVersion", o.KeysetVersion, keysetVersions...),
		oneOf("nut20", o.NUT20, "", "v1", "legacy", "both", "none"),
		oneOf("failedMelt", o.FailedMelt, "", "error", "unpaid"),
		oneOf("stateReplies", o.StateReplies, "", "true", "spread", "pending-as-spent"),
		oneOf("retiredChange", o.RetiredChange, "", "signed", "lost", "stuck"),
		oneOf("keyLogin", o.KeyLogin, "", linkingKey, schnorrOAuth),
	)
}

func (o *options) serves(method string) bool { return slices.Contains(o.Methods, method) }

func oneOf(name, value string, allowed ...string) error {
	if slices.Contains(allowed, value) {
		return nil
	}
	return fmt.Errorf("%s is %q; it must be one of %q", name, value, allowed)
}

func valueOr[T any](value *T, fallback T) T {
	if value == nil {
		return fallback
	}
	return *value
}

// amount is a number in a control call. It may come as a string, since JavaScript's JSON has no bigint.
type amount uint64

func (a *amount) UnmarshalJSON(text []byte) error {
	n, err := strconv.ParseUint(strings.Trim(string(text), `"`), 10, 64)
	*a = amount(n)
	return err
}

// batchLimit is false, or the most quotes in one request.
type batchLimit uint16

func (b *batchLimit) UnmarshalJSON(text []byte) error {
	if *b = 0; string(text) != "false" && json.Unmarshal(text, (*uint16)(b)) != nil {
		return fmt.Errorf("batch must be false or the most quotes in a request, up to 65535")
	}
	return nil
}

// autoPay is false (on command), true (at once) or a delay in milliseconds.
type autoPay struct {
	on    bool
	delay time.Duration
}

func (a *autoPay) UnmarshalJSON(text []byte) error {
	*a = autoPay{}
	if json.Unmarshal(text, &a.on) == nil {
		return nil
	}
	var ms uint32
	err := json.Unmarshal(text, &ms)
	*a = autoPay{on: true, delay: time.Duration(ms) * time.Millisecond}
	return err
}

func (a autoPay) MarshalJSON() ([]byte, error) {
	if !a.on {
		return json.Marshal(false)
	}
	return json.Marshal(a.delay.Milliseconds())
}

// decodeStrictly refuses unknown fields, so that a misspelt option fails its test instead of weakening it.
func decodeStrictly(text []byte, into any) error {
	if len(text) == 0 {
		return nil
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	return decoder.Decode(into)
}
