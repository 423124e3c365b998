// Package mint reads what a mint says about itself, its quotes and the state of proofs, and checks
// each reply against the request that it answers. Start with ParseInfo.
package mint

import (
	"bytes"
	"strconv"
	"strings"

	"nutveil/sdk/amount"
	"nutveil/sdk/auth"
	"nutveil/sdk/codec"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/quirks"
)

// Info is the part of /v1/info (NUT-06) that a wallet acts on.
type Info struct {
	Name        string `json:"name"`
	Description string `json:"description"`
	Version     string `json:"version"`

	Rules        auth.Rules               `json:"rules"`
	Policy       map[string]auth.Exposure `json:"policy"`
	CarriesLogin bool                     `json:"carriesLogin"`
	Discovery    string                   `json:"discovery"`
	ClientID     string                   `json:"clientId"`
	// IssuesBATs tells that the mint serves NUT-22, and MaxBATs how many BATs one request may ask for.
	IssuesBATs bool `json:"issuesBats"`
	MaxBATs    int  `json:"maxBats"`

	Features Features `json:"features"`
	// Locks lists the spending conditions that it enforces: "P2PK" and "HTLC".
	Locks []string `json:"locks,omitempty"`
	// Abilities are the further payment methods, and the NUTs around them.
	Abilities []Ability `json:"abilities,omitempty"`
	// Cached lists the routes whose successful replies the mint repeats (NUT-19).
	Cached  []string `json:"cached"`
	Minting []Limit  `json:"minting"`
	Melting []Limit  `json:"melting"`
	// NoMinting and NoMelting list the units in which the mint has switched bolt11 off. "*" is all.
	NoMinting []string `json:"noMinting,omitempty"`
	NoMelting []string `json:"noMelting,omitempty"`
	// MaxItems is the most inputs or outputs of one request, or 0 if the mint does not say.
	MaxItems int `json:"maxItems,omitempty"`

	// Time is the mint's clock in Unix seconds, or 0. It is not stored, since it differs in every reply.
	Time int64 `json:"-"`
}

// Features are the optional NUTs that change what a wallet does.
type Features struct {
	Change       bool `json:"change"`       // NUT-08
	Restore      bool `json:"restore"`      // NUT-09
	DLEQ         bool `json:"dleq"`         // NUT-12
	LockedQuotes bool `json:"lockedQuotes"` // NUT-20
}

// Limit is the range of amounts that a mint takes over bolt11 in one unit. A Max of 0 is no limit.
type Limit struct {
	Unit string        `json:"unit"`
	Min  amount.Amount `json:"min"`
	Max  amount.Amount `json:"max"`
}

// lenient reads as a zero T where the JSON is not a T, so that one odd entry spoils no other.
type lenient[T any] struct{ value T }

func (l *lenient[T]) UnmarshalJSON(data []byte) error {
	if codec.Unmarshal(data, &l.value) != nil {
		*l = lenient[T]{}
	}
	return nil
}

type setting struct {
	// Supported is a flag, but a list for NUT-17.
	Supported codec.Raw
	MaxBatch  lenient[amount.Amount] `json:"max_batch_size"`
	Disabled  lenient[bool]
	Methods   lenient[methods]
	Discovery lenient[string]                   `json:"openid_discovery"`
	ClientID  lenient[string]                   `json:"client_id"`
	MaxBATs   codec.Raw                         `json:"bat_max_mint"`
	Protected lenient[[]lenient[auth.Endpoint]] `json:"protected_endpoints"`
	Cached    lenient[[]lenient[auth.Endpoint]] `json:"cached_endpoints"`
}

func (s setting) isSupported() bool { return string(s.Supported) == "true" }

type method struct {
	Method, Unit string
	Min          amount.Amount `json:"min_amount"`
	Max          amount.Amount `json:"max_amount"`
	Restricted   bool
	Disabled     bool
	Amountless   lenient[bool]
	Options      lenient[struct{ Amountless bool }]
}

type methods []lenient[method]

// UnmarshalJSON reads no more than any limit here needs, and also a name alone, as NUT-29 lists it.
func (list *methods) UnmarshalJSON(data []byte) error {
	var entries []codec.Raw
	err := codec.Unmarshal(data, &entries)
	for _, raw := range entries[:min(len(entries), 10*maxMethods)] {
		var entry lenient[method]
		if codec.Unmarshal(raw, &entry.value.Method) != nil {
			_ = entry.UnmarshalJSON(raw)
		}
		*list = append(*list, entry)
	}
	return err
}

const (
	defaultMaxBATs = 50
	maxMethods     = 100
	// maxName bounds a unit and an HTTP method, and maxURL the provider's URL and the client id.
	maxName = 64
	maxURL  = 2048
)

// ParseInfo reads the reply to GET /v1/info. noPatterns makes regular expressions in it match nothing.
func ParseInfo(reply string, noPatterns bool) (info Info, err error) {
	var parsed struct {
		Name, Description, Version lenient[string]
		Time                       lenient[int64]
		MaxItems                   lenient[int] `json:"max_array_length"`
		Nuts                       map[string]lenient[*setting]
	}
	if err := wire.Reply("info", reply, &parsed); err != nil {
		return Info{}, err
	}
	if parsed.Nuts == nil {
		return Info{}, wire.BadReply("info", `has no "nuts". Check that the URL is a Cashu mint's`)
	}
	nut := func(number string) setting {
		if s := parsed.Nuts[number].value; s != nil {
			return *s
		}
		return setting{}
	}
	info = Info{
		Name:        wire.Clip(parsed.Name.value, 200),
		Description: wire.Clip(parsed.Description.value, 2000),
		Version:     wire.Clip(parsed.Version.value, 100),
		Rules:       auth.Rules{Clear: endpoints(nut("21").Protected.value), Blind: endpoints(nut("22").Protected.value)},
		Discovery:   nut("21").Discovery.value,
		ClientID:    nut("21").ClientID.value,
		IssuesBATs:  parsed.Nuts["22"].value != nil,
		MaxBATs:     batLimit(nut("22").MaxBATs),
		Features:    Features{nut("8").isSupported(), nut("9").isSupported(), nut("12").isSupported(), nut("20").isSupported()},
		Minting:     limits(nut("4")),
		Melting:     limits(nut("5")),
		NoMinting:   disabledUnits(nut("4")),
		NoMelting:   disabledUnits(nut("5")),
		Abilities:   abilitiesOf(nut, parsed.Nuts["29"].value != nil),
		Cached:      []string{},
		Time:        parsed.Time.value,
		MaxItems:    min(max(parsed.MaxItems.value, 0), 1<<20),
	}
	if nut("10").isSupported() && nut("11").isSupported() {
		if info.Locks = []string{"P2PK"}; nut("14").isSupported() {
			info.Locks = append(info.Locks, "HTLC")
		}
	}
	info.Rules.Matching = auth.Matching{Dialect: quirks.DialectOf(info.Version), NoPatterns: noPatterns}
	info.Rules.Restricted = append(restricted(nut("15")), restricted(nut("16"))...)
	for _, e := range endpoints(nut("19").Cached.value) {
		if strings.EqualFold(e.Method, "POST") && len(info.Cached) < maxMethods {
			info.Cached = append(info.Cached, e.Path)
		}
	}
	if len(info.Rules.Restricted) > maxMethods {
		return Info{}, fault.New(fault.LimitExceeded, "The mint lists more than 100 restricted methods.")
	}
	if len(info.Discovery) > maxURL || len(info.ClientID) > maxURL {
		return Info{}, fault.New(fault.LimitExceeded, "The mint's login URL or client id is longer than 2048 bytes.")
	}
	if info.Policy, err = info.Rules.Policy(); err != nil {
		return Info{}, err
	}
	info.CarriesLogin, err = info.Rules.CarriesLogin()
	return info, err
}

// batLimit reads bat_max_mint, also when it is quoted, has a fraction or overflows.
func batLimit(raw codec.Raw) int {
	whole, _, _ := strings.Cut(strings.Trim(string(raw), `"`), ".")
	n, err := strconv.Atoi(whole)
	if err != nil && n == 0 || bytes.ContainsAny(raw, "eE") {
		return defaultMaxBATs
	}
	return max(0, min(n, auth.MaxBATs))
}

func endpoints(entries []lenient[auth.Endpoint]) []auth.Endpoint {
	valid := []auth.Endpoint{}
	for _, e := range entries {
		if e.value.Path != "" && len(e.value.Path) <= auth.MaxPathLength && len(e.value.Method) <= maxName {
			valid = append(valid, e.value)
		}
	}
	return valid
}

// restricted reads the key-login drafts. Their numbers now belong to other NUTs, whose entries lack the flag.
func restricted(s setting) []auth.Restricted {
	found := []auth.Restricted{}
	for _, m := range s.Methods.value {
		if m.value.Restricted && !s.Disabled.value && len(m.value.Method) <= auth.MaxPathLength {
			found = append(found, auth.Restricted{Method: m.value.Method})
		}
	}
	return found
}

func limits(s setting) []Limit {
	found := []Limit{}
	for _, m := range s.Methods.value {
		if m.value.Method == Bolt11 && len(m.value.Unit) <= maxName && len(found) < maxMethods {
			found = append(found, Limit{strings.ToLower(m.value.Unit), m.value.Min, m.value.Max})
		}
	}
	return found
}

func disabledUnits(s setting) (units []string) {
	if s.Disabled.value {
		return []string{"*"}
	}
	for _, m := range s.Methods.value {
		if m.value.Method == Bolt11 && m.value.Disabled && len(m.value.Unit) <= maxName && len(units) < maxMethods {
			units = append(units, strings.ToLower(m.value.Unit))
		}
	}
	return units
}

// CheckLimit refuses an amount that the mint would refuse, since Nutshell hides that reason behind an auth error.
func CheckLimit(limits []Limit, unit string, a amount.Amount) error {
	for _, l := range limits {
		switch {
		case l.Unit != unit:
		case a < l.Min:
			return fault.New(fault.AmountOutOfRange, "The mint takes no less than "+l.Min.String()+" "+unit+" at once.")
		case l.Max != 0 && a > l.Max:
			return fault.New(fault.AmountOutOfRange, "The mint takes no more than "+l.Max.String()+" "+unit+" at once.")
		}
	}
	return nil
}
