package host

import (
	"strings"

	"nutveil/sdk/internal/creq"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/token"
)

// Payload is a token, with the id of the payment request that it pays if it names one.
type Payload = creq.Payload

// DecodePayment reads a token as it is pasted, or as a payer of a request delivers it.
func DecodePayment(text string) (Payload, error) {
	t, err := token.Decode(text)
	if strings.HasPrefix(wire.TrimStart(text), "{") && strings.Contains(text, `"proofs"`) {
		// A memo may quote a token, so the payload comes first.
		if payload, payloadErr := creq.DecodePayload(text); payloadErr == nil || err != nil {
			return payload, payloadErr
		}
	}
	return Payload{Token: t}, err
}
