package mint

import (
	"slices"
	"strings"

	"nutveil/sdk/amount"
	"nutveil/sdk/codec"
	"nutveil/sdk/internal/wire"
)

// The payment methods.
const (
	Bolt11  = "bolt11"
	Bolt12  = "bolt12"
	Onchain = "onchain"
)

// Ability is something that a mint offers in one unit, beyond minting and melting whole bolt11 invoices.
type Ability struct {
	// Kind is "mint" or "melt", "amountless" (NUT-23), "part" (NUT-15), "batch" (NUT-29) or "socket" (NUT-17).
	Kind string `json:"kind"`
	// Method is a payment method, or a socket's kind of subscription.
	Method string `json:"method"`
	Limit
}

// Find returns the ability of this kind, method and unit, or nil. A batch has no unit, and its Max counts quotes.
func Find(abilities []Ability, kind, method, unit string) *Ability {
	i := slices.IndexFunc(abilities, func(a Ability) bool { return a.Kind == kind && a.Method == method && a.Unit == unit })
	if i < 0 {
		return nil
	}
	return &abilities[i]
}

func first(entries []codec.Raw) []codec.Raw { return entries[:min(len(entries), maxMethods)] }

func abilitiesIn(reply string) (found []Ability) {
	type entry struct {
		Method, Unit         string
		Min                  amount.Amount `json:"min_amount"`
		Max                  amount.Amount `json:"max_amount"`
		Disabled, Restricted bool
		Amountless           lenient[bool]
		Options              lenient[struct{ Amountless bool }]
		Commands             []string
	}
	var parsed struct {
		Nuts map[string]lenient[*struct {
			Disabled           lenient[bool]
			Methods, Supported lenient[[]codec.Raw]
			MaxBatch           lenient[amount.Amount] `json:"max_batch_size"`
		}]
	}
	_ = wire.Reply("info", reply, &parsed)
	add := func(kind, method string, limit Limit) {
		if len(found) < 4*maxMethods && len(method) <= maxName && len(limit.Unit) <= maxName {
			found = append(found, Ability{kind, method, limit})
		}
	}
	for _, number := range []string{"4", "5", "15", "17"} {
		nut := parsed.Nuts[number].value
		if nut == nil || nut.Disabled.value {
			continue
		}
		for _, raw := range slices.Concat(first(nut.Methods.value), first(nut.Supported.value)) {
			var e entry
			if codec.Unmarshal(raw, &e) != nil || e.Disabled || e.Restricted {
				continue
			}
			switch limit := (Limit{strings.ToLower(e.Unit), e.Min, e.Max}); {
			case number == "17":
				for _, command := range e.Commands {
					add("socket", command, limit)
				}
			case number == "15":
				add("part", e.Method, limit)
			case e.Method != Bolt11:
				add(map[string]string{"4": "mint", "5": "melt"}[number], e.Method, limit)
			case number == "5" && (e.Amountless.value || e.Options.value.Amountless):
				add("amountless", e.Method, limit)
			}
		}
	}
	if nut := parsed.Nuts["29"].value; nut != nil {
		for _, method := range []string{Bolt11, Bolt12, Onchain} {
			if nut.Methods.value == nil || slices.ContainsFunc(nut.Methods.value, func(raw codec.Raw) bool { return string(raw) == `"`+method+`"` }) {
				add("batch", method, Limit{Max: nut.MaxBatch.value})
			}
		}
	}
	return found
}
