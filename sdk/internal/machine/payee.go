package machine

import (
	"cmp"

	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/lnurl"
	"nutveil/sdk/internal/pasted"
	"nutveil/sdk/mint"
)

// Destination is what a user wants to pay.
type Destination struct {
	Text string `json:"text"`
	// Amount is in the wallet's unit. It is needed where the text names none.
	Amount amount.Amount `json:"amount,omitempty"`
	// Terms are those of an LNURL. Payees are the ways to pay, best first, once they are known.
	Terms  *lnurl.Terms `json:"terms,omitempty"`
	Payees []Payee      `json:"payees,omitempty"`
}

// Payee is something that a mint can be asked to pay.
type Payee struct {
	Method    string        `json:"method"`
	Text      string        `json:"text"`
	Millisats amount.Amount `json:"millisats"`
	// Open: the text does not hold that amount.
	Open bool `json:"open,omitempty"`
}

// in is the payee's amount in unit, rounded up, or false if that takes an exchange rate.
func (p Payee) in(unit string) (amount.Amount, bool) {
	return mint.Invoice{Millisats: p.Millisats}.In(unit)
}

func millisatsOf(value amount.Amount, unit string) (amount.Amount, error) {
	switch {
	case unit == "sat":
		return value.Times(1000)
	case unit == "msat" || value == 0:
		return value, nil
	}
	return 0, fault.New(fault.Unsupported, "An amount for Lightning or the chain can be chosen only in sat or msat. Ask for an invoice that names one.")
}

var errNoAmount = fault.New(fault.InvalidInvoice, "The text names no amount. Pass one as `amount`.")

// resolve fills in Payees, for which a Lightning address is asked once. One of mints is to pay.
func (d *Destination) resolve(s *step, mints ...string) error {
	if d.Payees != nil {
		return nil
	}
	chosen, err := millisatsOf(d.Amount, s.Unit)
	if err != nil {
		return err
	}
	items, err := payableIn(d.Text)
	if err != nil {
		return err
	}
	if kind := items[0].Kind; kind == pasted.LightningAddress || kind == pasted.LNURL {
		return d.fetchInvoice(s, items[0], cmp.Or(chosen, items[0].Millisats), mints)
	}
	var payees []Payee
	var firstErr error
	for _, item := range items {
		payee, err := payeeOf(item, chosen, s.Unit)
		if firstErr = cmp.Or(firstErr, err); err == nil && payee.Method != "" {
			payees = append(payees, payee)
		} else if hasCode(err, fault.InvalidAmount) {
			// Another way to pay must not get round an amount that the user has mistaken.
			return err
		}
	}
	if d.Payees = payees; payees == nil {
		return firstErr
	}
	return nil
}

// payableIn lists the ways to pay what is in text. An invoice counts also in a text that holds other things.
func payableIn(text string) ([]pasted.Item, error) {
	item, err := pasted.Parse(text)
	var items []pasted.Item
	for _, way := range append([]pasted.Item{item}, item.Others...) {
		if err == nil && way.Kind != pasted.Token && way.Kind != pasted.Mint && way.Kind != pasted.PaymentRequest {
			items = append(items, way)
		}
	}
	if items != nil {
		return items, nil
	}
	invoice, noInvoice := mint.FindInvoice(text)
	switch {
	case noInvoice == nil:
		return []pasted.Item{{Kind: pasted.Invoice, Text: invoice.Text, Millisats: invoice.Millisats}}, nil
	case item.Kind == pasted.PaymentRequest:
		return nil, fault.New(fault.InvalidInvoice, "The text is a request for ecash, which no mint pays. Use payRequest.")
	case err == nil || hasCode(err, fault.UnknownText):
		return nil, noInvoice
	case hasCode(err, fault.LimitExceeded):
		return nil, err
	}
	return nil, fault.New(fault.InvalidInvoice, err.Error())
}

func payeeOf(item pasted.Item, chosen amount.Amount, unit string) (Payee, error) {
	method := map[pasted.Kind]string{pasted.Invoice: mint.Bolt11, pasted.Offer: mint.Bolt12, pasted.BitcoinAddress: mint.Onchain}[item.Kind]
	p := Payee{Method: method, Text: item.Text, Millisats: cmp.Or(item.Millisats, chosen), Open: true}
	if alone, err := pasted.Parse(item.Text); item.Kind == pasted.Invoice {
		invoice, _ := mint.FindInvoice(item.Text)
		p.Open = invoice.Millisats == 0
	} else if err == nil {
		p.Open = alone.Millisats == 0
	}
	named, _ := p.in(unit)
	asked, _ := Payee{Millisats: chosen}.in(unit)
	switch {
	case item.Currency != "":
		return p, fault.New(fault.Unsupported, "The offer is priced in another currency than bitcoin, which mints do not pay.")
	case p.Millisats == 0:
		return p, errNoAmount
	case chosen != 0 && asked != named:
		return p, fault.New(fault.InvalidAmount, "The text is for "+named.String()+" "+unit+", not "+asked.String()+". Leave out `amount`.")
	}
	return p, nil
}

func (d *Destination) fetchInvoice(s *step, item pasted.Item, millisats amount.Amount, mints []string) error {
	if d.Terms == nil {
		endpoint, err := lnurl.Endpoint(item.Text)
		if err != nil {
			return err
		}
		if !mayReach(endpoint, mints...) {
			return fault.New(fault.InvalidURL, "The payee is on this device or its network, and the mint is not. It was not contacted.")
		}
		// Only an LNURL may be for a fixed amount.
		if millisats == 0 && item.Kind == pasted.LightningAddress {
			return errNoAmount
		}
		reply, err := s.askPayee(endpoint)
		if err != nil {
			return err
		}
		terms, err := lnurl.ParseTerms(endpoint, reply)
		if err != nil {
			return err
		}
		d.Terms = &terms
	}
	if millisats == 0 && d.Terms.MinMsat != d.Terms.MaxMsat {
		return errNoAmount
	}
	millisats = cmp.Or(millisats, d.Terms.MinMsat)
	url, err := d.Terms.InvoiceURL(millisats)
	if err != nil {
		return err
	}
	reply, err := s.askPayee(url)
	if err != nil {
		return err
	}
	invoice, err := lnurl.ParseInvoice(reply, millisats)
	if err == nil {
		d.Payees = []Payee{{Method: mint.Bolt11, Text: invoice.Text, Millisats: millisats}}
	}
	return err
}

func (s *step) askPayee(url string) (string, error) {
	reply, err := s.ask(url, func() Call { return Call{URL: url, MayRedirect: true} })
	if err != nil || s.event.Status < firstFailure {
		return reply, err
	}
	return "", cmp.Or(lnurl.Refusal(reply), payeeRefused(s.event.Status))
}
