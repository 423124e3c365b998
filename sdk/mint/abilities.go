package mint

import (
	"slices"
	"strings"

	"nutveil/sdk/codec"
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

// abilitiesOf reads the info's settings, by the number of their NUT.
func abilitiesOf(nut func(number string) setting, hasBatches bool) (found []Ability) {
	add := func(kind, name string, m method) {
		if len(found) < 4*maxMethods && name != "" && len(name) <= maxName && len(m.Unit) <= maxName && !m.Disabled && !m.Restricted {
			found = append(found, Ability{kind, name, Limit{strings.ToLower(m.Unit), m.Min, m.Max}})
		}
	}
	for _, listed := range [][2]string{{"4", "mint"}, {"5", "melt"}, {"15", "part"}} {
		s, kind := nut(listed[0]), listed[1]
		for _, entry := range s.Methods.value {
			switch m := entry.value; {
			case s.Disabled.value:
			case m.Method != Bolt11 || kind == "part":
				add(kind, m.Method, m)
			case kind == "melt" && (m.Amountless.value || m.Options.value.Amountless):
				add("amountless", m.Method, m)
			}
		}
	}
	var sockets lenient[[]struct {
		Unit     string
		Commands []string
	}]
	_ = codec.Unmarshal(nut("17").Supported, &sockets)
	for _, socket := range sockets.value {
		for _, command := range socket.Commands {
			add("socket", command, method{Unit: socket.Unit})
		}
	}
	batch := nut("29")
	for _, name := range []string{Bolt11, Bolt12, Onchain} {
		if hasBatches && (batch.Methods.value == nil || slices.ContainsFunc(batch.Methods.value, func(m lenient[method]) bool { return m.value.Method == name })) {
			add("batch", name, method{Max: batch.MaxBatch.value})
		}
	}
	return found
}
