package devmint

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
)

// Control makes one control call, as POST /_dev/{call} does. The arguments and the result are JSON.
func (m *Mint) Control(ctx context.Context, call, arguments string) (json.RawMessage, error) {
	run := controls[call]
	if run == nil {
		return nil, fmt.Errorf("unknown control call %q", call)
	}
	result, err := run(ctx, m, []byte(arguments))
	if err != nil {
		return nil, err
	}
	m.publish()
	return mustJSON(result), nil
}

// pageCalls are all that a web page may do: any site open in the same browser can reach loopback, and the
// other calls reveal login tokens or make the mint fetch a URL.
var pageCalls = []string{"pay", "invoice", "offer", "address", "settle"}

func (m *Mint) serveControl(w http.ResponseWriter, r *request, call string) {
	if slices.Contains(pageCalls, call) {
		allowCrossOrigin(w.Header(), "on")
	} else if r.Header.Get("Origin") != "" {
		jsonReply(http.StatusForbidden, object{"detail": "a web page may not call " + call}).write(w)
		return
	}
	switch r.Method {
	case http.MethodOptions:
		w.WriteHeader(http.StatusNoContent)
	case http.MethodPost:
		if result, err := m.Control(r.Context(), call, string(r.body)); err != nil {
			jsonReply(http.StatusBadRequest, object{"detail": err.Error()}).write(w)
		} else {
			jsonReply(http.StatusOK, result).write(w)
		}
	default:
		jsonReply(http.StatusMethodNotAllowed, object{"detail": "control calls are POSTs"}).write(w)
	}
}

type control func(ctx context.Context, m *Mint, arguments []byte) (any, error)

func taking[Arguments any](run func(*Mint, Arguments) (any, error)) control {
	return func(_ context.Context, m *Mint, text []byte) (any, error) {
		var arguments Arguments
		if err := decodeStrictly(text, &arguments); err != nil {
			return nil, err
		}
		return run(m, arguments)
	}
}

func action(run func(*Mint)) control {
	return taking(func(m *Mint, _ struct{}) (any, error) {
		run(m)
		return nil, nil
	})
}

var controls = map[string]control{
	"configure": func(_ context.Context, m *Mint, changes []byte) (any, error) { return nil, m.configure(changes) },

	"advanceClock": taking((*Mint).advanceClock),
	"dropSockets":  action((*Mint).dropSockets),
	"alias":        taking((*Mint).alias),
	"closeUrl":     taking((*Mint).closeURL),

	"pay":         taking((*Mint).pay),
	"invoice":     taking((*Mint).createInvoice),
	"offer":       taking((*Mint).createOffer),
	"address":     taking((*Mint).createAddress),
	"payments":    taking((*Mint).readPayments),
	"settle":      taking((*Mint).settle),
	"forgetQuote": taking((*Mint).forgetQuote),
	"renameQuote": taking((*Mint).renameQuote),

	"rotateKeyset":     taking((*Mint).rotateKeyset),
	"rotateAuthKeyset": taking((*Mint).rotateAuthKeyset),
	"replaceAuthKey":   action((*Mint).replaceAuthKey),

	"issueToken":  taking((*Mint).issueToken),
	"issueBats":   taking((*Mint).issueBATs),
	"spend":       taking((*Mint).spendElsewhere),
	"proofStates": taking((*Mint).statesOfSecrets),
	"books":       taking((*Mint).readBooks),

	"expireCats":         action(func(m *Mint) { m.cats.expireAll(m.clock.source()) }),
	"expireBearerTokens": action(func(m *Mint) { m.keyLogin.forget(m.keyLogin.tokens) }),
	"expireChallenges":   action(func(m *Mint) { m.keyLogin.forget(m.keyLogin.challenges) }),
	"registerKey":        taking((*Mint).registerKey),
	"registeredKeys":     taking((*Mint).registeredKeys),

	"log":      taking(func(m *Mint, _ struct{}) (any, error) { return m.log.snapshot(), nil }),
	"clearLog": action(func(m *Mint) { m.log.clear() }),

	"fault":       taking((*Mint).addFault),
	"hits":        taking((*Mint).faultHits),
	"held":        waitUntilHeld,
	"release":     taking((*Mint).releaseFault),
	"clearFaults": action(func(m *Mint) { m.faults.clear() }),
}

func (m *Mint) pay(args struct {
	Quote  string
	Amount *amount
}) (any, error) {
	m.lock()
	defer m.mu.Unlock()
	quote := m.mintQuotes[args.Quote]
	if quote == nil {
		return nil, errUnknownQuote
	}
	sent := uint64(valueOr(args.Amount, amount(quote.amount)))
	if sent < quote.amount {
		return nil, fmt.Errorf("an invoice for %d cannot be paid with %d", quote.amount, sent)
	}
	if quote.invoice.reusable() {
		return nil, quote.payAgain(sent)
	}
	if quote.invoice.paid {
		return nil, nil
	}
	quote.invoice.paid = true
	if m.settings.quirks.countsOverpayment {
		quote.received = sent
	}
	return nil, nil
}

// forgetQuote hides a quote from wallets. A payment that it started goes on.
func (m *Mint) forgetQuote(args struct{ Quote string }) (any, error) {
	m.lock()
	defer m.mu.Unlock()
	if m.mintQuotes[args.Quote] == nil && m.meltQuotes[args.Quote] == nil {
		return nil, errUnknownQuote
	}
	m.forgotten[args.Quote] = true
	return nil, nil
}

// renameQuote gives a quote the id, and a mint quote the invoice, that it had in a recording.
func (m *Mint) renameQuote(args struct{ Quote, ID, Invoice string }) (any, error) {
	m.lock()
	defer m.mu.Unlock()
	if quote := m.meltQuotes[args.Quote]; quote != nil {
		delete(m.meltQuotes, quote.id)
		quote.id, m.meltQuotes[args.ID] = args.ID, quote
		return nil, nil
	}
	quote := m.mintQuotes[args.Quote]
	if quote == nil {
		return nil, errUnknownQuote
	}
	delete(m.mintQuotes, quote.id)
	delete(m.invoices, quote.invoice.text)
	quote.id, quote.invoice.text = args.ID, args.Invoice
	m.mintQuotes[quote.id], m.invoices[quote.invoice.text] = quote, quote.invoice
	return nil, nil
}

func (m *Mint) createInvoice(args struct {
	Amount        amount
	Outcome, Unit string
}) (any, error) {
	return m.addInvoice(m.newInvoice(uint64(args.Amount), args.Unit, payeeName), args.Outcome)
}

const payeeName = "Nutveil dev mint"

func (m *Mint) createOffer(args struct {
	Amount        amount
	Outcome, Unit string
}) (any, error) {
	bill, err := m.newOffer(uint64(args.Amount), args.Unit, payeeName, 0)
	if err != nil {
		return nil, err
	}
	return m.addInvoice(bill, args.Outcome)
}

func (m *Mint) createAddress(args struct{ Outcome string }) (any, error) {
	return m.addInvoice(m.newAddress(), args.Outcome)
}

func (m *Mint) addInvoice(bill *invoice, outcome string) (any, error) {
	bill.outcome = cmp.Or(outcome, outcomePaid)
	if err := oneOf("outcome", bill.outcome, outcomes...); err != nil {
		return nil, err
	}
	m.lock()
	defer m.mu.Unlock()
	m.invoices[bill.text] = bill
	return bill.text, nil
}

var errUnseenInvoice = errors.New("the mint has not seen this invoice")

func (m *Mint) settle(args struct{ Invoice, Outcome string }) (any, error) {
	if err := oneOf("outcome", args.Outcome, outcomes...); err != nil {
		return nil, err
	}
	m.lock()
	defer m.mu.Unlock()
	bill := m.invoices[keyOf(args.Invoice)]
	if bill == nil {
		return nil, errUnseenInvoice
	}
	bill.outcome = args.Outcome
	for _, p := range bill.payments {
		p.queued = false
	}
	if parts, _ := bill.pendingParts(); args.Outcome == outcomeFailed {
		fail(parts...)
	}
	bill.advance()
	return nil, nil
}

func (m *Mint) readPayments(args struct{ Invoice string }) (any, error) {
	report, known := m.Invoice(args.Invoice)
	if !known {
		return nil, errUnseenInvoice
	}
	return object{"state": report.State, "timesPaid": report.TimesPaid, "paidMsat": report.PaidMsat.String()}, nil
}

func (m *Mint) rotateKeyset(spec keysetSpec) (any, error) {
	if err := oneOf("version", spec.Version, keysetVersions...); err != nil {
		return nil, err
	}
	m.lock()
	defer m.mu.Unlock()
	spec.Unit = m.unitOrFirst(spec.Unit)
	if m.activeKeyset(spec.Unit) == nil {
		return nil, errUnknownUnit
	}
	if spec.FinalExpiry == nil && m.settings.quirks.hashesZeroExpiry {
		spec.FinalExpiry = new(int64)
	}
	return m.addKeyset(spec).id, nil
}

func (m *Mint) rotateAuthKeyset(args struct{ KeepOld bool }) (any, error) {
	m.lock()
	defer m.mu.Unlock()
	m.activeKeyset(authUnit).revoked = !args.KeepOld
	return m.addKeyset(keysetSpec{Unit: authUnit}).id, nil
}

func (m *Mint) replaceAuthKey() {
	m.lock()
	defer m.mu.Unlock()
	m.addKeyset(keysetSpec{Unit: authUnit, ID: m.activeKeyset(authUnit).id})
}

func (k *keyLogin) forget(grants map[string]grant) {
	k.mu.Lock()
	defer k.mu.Unlock()
	clear(grants)
}

func (m *Mint) registerKey(args struct{ Key string }) (any, error) {
	if parsePoint(args.Key) == nil && parsePoint("02"+args.Key) == nil {
		return nil, fmt.Errorf("the key must be compressed or x-only, in hex")
	}
	m.keyLogin.mu.Lock()
	defer m.keyLogin.mu.Unlock()
	m.keyLogin.keys[strings.ToLower(args.Key)] = true
	return nil, nil
}

func (m *Mint) registeredKeys(struct{}) (any, error) {
	m.keyLogin.mu.Lock()
	defer m.keyLogin.mu.Unlock()
	return append([]string{}, slices.Sorted(maps.Keys(m.keyLogin.keys))...), nil
}

func (m *Mint) addFault(spec faultSpec) (any, error) {
	if m.currentSettings().simulated && slices.Contains([]string{"delay", "hold", "hang", "endless", "drop", "reset"}, spec.Kind) {
		return nil, fmt.Errorf("the fault %q needs a connection, which a simulated mint lacks", spec.Kind)
	}
	return m.faults.add(spec)
}

func (m *Mint) faultHits(args struct{ ID int }) (any, error) {
	_, hits, err := m.faults.get(args.ID)
	return hits, err
}

func (m *Mint) releaseFault(args struct {
	ID   int
	Drop bool
}) (any, error) {
	f, _, err := m.faults.get(args.ID)
	if err == nil {
		m.faults.release(f, args.Drop)
	}
	return nil, err
}

func waitUntilHeld(ctx context.Context, m *Mint, text []byte) (any, error) {
	var args struct{ ID int }
	if err := decodeStrictly(text, &args); err != nil {
		return nil, err
	}
	f, _, err := m.faults.get(args.ID)
	if err != nil {
		return nil, err
	}
	select {
	case <-f.held:
	case <-f.released:
	case <-ctx.Done():
	}
	select {
	case <-f.held:
		return nil, nil
	default:
		return nil, fmt.Errorf("no request was held")
	}
}
