package lnurl

import (
	"strings"

	"nutveil/sdk/amount"
	"nutveil/sdk/codec"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
	"nutveil/sdk/mint"
)

const (
	// MaxReplyBytes leaves room for the picture that terms may hold.
	MaxReplyBytes = 1 << 20
	// MaxDescriptionBytes is where a description is clipped.
	MaxDescriptionBytes = 1000
	maxReasonBytes      = 200
)

// Terms are what a payee takes, and where its invoices come from.
type Terms struct {
	Callback    string        `json:"callback"`
	MinMsat     amount.Amount `json:"minMsat"`
	MaxMsat     amount.Amount `json:"maxMsat"`
	Description string        `json:"description,omitempty"`
}

// reply holds the fields of either reply, and of an error.
type reply struct {
	Status   codec.Raw `json:"status"`
	Reason   codec.Raw `json:"reason"`
	Tag      string    `json:"tag"`
	Callback string    `json:"callback"`
	Min      codec.Raw `json:"minSendable"`
	Max      codec.Raw `json:"maxSendable"`
	Metadata string    `json:"metadata"`
	Invoice  string    `json:"pr"`
}

func badReply(problem string) error {
	return fault.New(fault.InvalidReply, "The payee's reply "+problem+".")
}

func read(text string) (r reply, err error) {
	if len(text) > MaxReplyBytes {
		return r, fault.New(fault.LimitExceeded, "The payee's reply is larger than 1 MiB.")
	}
	text = wire.TrimStart(text)
	if !strings.HasPrefix(text, "{") {
		return r, badReply("is not a JSON object. Check that the address is a Lightning address")
	}
	data := []byte(text)
	if _, err := wire.ObjectLength(data); err != nil {
		return r, badReply("is " + err.Error())
	}
	err = codec.Unmarshal(data, &r)
	if wire.Lower(string(r.Status)) == `"error"` {
		var reason string
		if codec.Unmarshal(r.Reason, &reason) != nil || reason == "" {
			return r, fault.New(fault.PayeeRefused, "The payee refused, and gave no reason.")
		}
		return r, fault.New(fault.PayeeRefused, "The payee refused: "+wire.Clip(reason, maxReasonBytes))
	}
	if err != nil {
		return r, badReply(wire.Describe(err))
	}
	return r, nil
}

// Refusal returns the 'payee-refused' error in the body of a reply of any HTTP status, or nil.
func Refusal(reply string) error {
	if _, err := read(reply); fault.CodeOf(err) == fault.PayeeRefused {
		return err
	}
	return nil
}

// ParseTerms reads the reply from endpoint.
func ParseTerms(endpoint, reply string) (Terms, error) {
	r, err := read(reply)
	if err != nil {
		return Terms{}, err
	}
	switch r.Tag {
	case "payRequest":
	case "withdrawRequest", "channelRequest", "hostedChannelRequest", "login":
		return Terms{}, errNotPay
	default:
		return Terms{}, badReply("is not that of a Lightning address or LNURL")
	}
	from, _ := wire.SecureURL(endpoint)
	switch to, ok := wire.SecureURL(r.Callback); {
	case !ok:
		return Terms{}, badReply("has a callback that is not " + secureURL)
	case to >= wire.Private && to > from:
		return Terms{}, badReply("has a callback on this device or its network")
	}
	t := Terms{Description: description(r.Metadata)}
	t.Callback, _, _ = strings.Cut(r.Callback, "#")
	if !readMsat(r.Min, &t.MinMsat) || !readMsat(r.Max, &t.MaxMsat) || t.MaxMsat < max(t.MinMsat, 1) {
		return Terms{}, badReply("lacks a valid range of amounts")
	}
	t.MinMsat = max(t.MinMsat, 1)
	return t, nil
}

// readMsat also takes a whole number written as 1000.0, as servers that count in floats do.
func readMsat(number codec.Raw, into *amount.Amount) bool {
	whole, fraction, _ := strings.Cut(strings.Trim(string(number), `"`), ".")
	return strings.Trim(fraction, "0") == "" && into.UnmarshalText([]byte(whole)) == nil
}

// description is only shown, so metadata that cannot be read does not stop a payment.
func description(metadata string) string {
	var entries [][]codec.Raw
	if _, err := wire.ObjectLength([]byte(metadata)); err != nil || codec.Unmarshal([]byte(metadata), &entries) != nil {
		return ""
	}
	for _, entry := range entries {
		var kind, text string
		if len(entry) > 1 && codec.Unmarshal(entry[0], &kind) == nil && kind == "text/plain" && codec.Unmarshal(entry[1], &text) == nil {
			return wire.Clip(text, MaxDescriptionBytes)
		}
	}
	return ""
}

// InvoiceURL returns the URL that gives an invoice for msat.
func (t Terms) InvoiceURL(msat amount.Amount) (string, error) {
	if msat < t.MinMsat || msat > t.MaxMsat {
		return "", fault.New(fault.AmountOutOfRange, "The payee takes from "+inSat(t.MinMsat)+" to "+inSat(t.MaxMsat)+" sat.")
	}
	url, query, _ := strings.Cut(t.Callback, "?")
	url += "?"
	for pair := range strings.SplitSeq(query, "&") {
		if pair != "" && !strings.HasPrefix(pair, "amount=") {
			url += pair + "&"
		}
	}
	return url + "amount=" + msat.String(), nil
}

func inSat(msat amount.Amount) string {
	return (msat / 1000).String() + strings.TrimRight("."+(1000 + msat%1000).String()[1:], ".0")
}

// ParseInvoice reads the reply from InvoiceURL, whose invoice must be for msat.
func ParseInvoice(reply string, msat amount.Amount) (mint.Invoice, error) {
	r, err := read(reply)
	if err != nil {
		return mint.Invoice{}, err
	}
	invoice, err := mint.FindInvoice(r.Invoice)
	if err != nil {
		return mint.Invoice{}, badReply("holds no valid Lightning invoice")
	}
	if invoice.Millisats != msat || msat == 0 {
		return mint.Invoice{}, badReply("holds an invoice for " + inSat(invoice.Millisats) + " sat, not the " + inSat(msat) + " asked for")
	}
	return invoice, nil
}
