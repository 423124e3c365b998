package devmint

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"slices"
	"time"
)

type mintQuote struct {
	id, unit, pubkey string
	amount           uint64
	expiry           int64
	invoice          *invoice
	received         uint64 // what counts as paid once the invoice is
	issued           uint64
}

func (q *mintQuote) paid(now time.Time) uint64 {
	if q.invoice.isPaid(now) {
		return q.received
	}
	return 0
}

func (q *mintQuote) state(now time.Time) string {
	switch q.paid(now) {
	case 0:
		return stateUnpaid
	case q.issued:
		return stateIssued
	}
	return statePaid
}

func (q *mintQuote) describe(s *settings, now time.Time) object {
	view := object{
		"quote": q.id, "request": q.invoice.text, "amount": q.amount, "unit": q.unit,
		"state": q.state(now), "expiry": q.expiry,
	}
	if q.pubkey != "" {
		view["pubkey"] = q.pubkey
	}
	if s.quirks.quoteAmounts {
		view["amount_paid"], view["amount_issued"] = q.paid(now), q.issued
	}
	return view
}

// newQuoteID returns a UUID v7.
func (m *Mint) newQuoteID() string {
	id := binary.BigEndian.AppendUint64(nil, uint64(m.now().UnixMilli()))[2:]
	id = append(id, m.dice.bytes(10)...)
	id[6], id[8] = id[6]&0x0f|0x70, id[8]&0x3f|0x80
	return fmt.Sprintf("%x-%x-%x-%x-%x", id[:4], id[4:6], id[6:8], id[8:10], id[10:])
}

func withinLimits(value uint64, least, most amount) bool {
	return value > 0 && value >= uint64(least) && (most == 0 || value <= uint64(most))
}

func (m *Mint) createMintQuote(r *request) (any, error) {
	var body struct {
		Amount                    uint64
		Unit, Description, Pubkey string
	}
	if err := r.decode(&body); err != nil {
		return nil, err
	}
	s := r.settings
	if s.nut20 == "none" {
		body.Pubkey = ""
	}
	switch {
	case s.MintDisabled:
		return nil, errMintDisabled
	case !slices.Contains(s.Units, body.Unit):
		return nil, errUnknownUnit
	case !withinLimits(body.Amount, s.MinMint, s.MaxMint):
		return nil, errOutsideLimit
	case len(body.Description) > maxDescription:
		return nil, errMalformed
	case (s.RequireLock || body.Pubkey != "") && parsePoint(body.Pubkey) == nil:
		return nil, errQuotePubkey
	}
	quote := &mintQuote{
		id: m.newQuoteID(), unit: body.Unit, pubkey: body.Pubkey, amount: body.Amount, received: body.Amount,
		expiry:  m.now().Unix() + s.QuoteTTL,
		invoice: m.newInvoice(body.Amount, body.Unit, body.Description),
	}
	quote.invoice.internal = true

	m.mu.Lock()
	defer m.mu.Unlock()
	m.mintQuotes[quote.id], m.invoices[quote.invoice.text] = quote, quote.invoice
	// As at a real mint, a new quote is unpaid however soon the payment follows.
	view := quote.describe(s, m.now())
	if s.AutoPay.on {
		quote.invoice.paidAt = m.now().Add(s.AutoPay.delay)
	}
	return view, nil
}

func (m *Mint) getMintQuote(r *request) (any, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	quote := m.mintQuotes[r.id]
	if quote == nil || m.forgotten[r.id] {
		return nil, errUnknownQuote
	}
	view := quote.describe(r.settings, m.now())
	if r.settings.quirks.nullQuoteExpiry {
		view["expiry"] = nil
	}
	return view, nil
}

type mintRequest struct {
	Quote, Signature string
	Outputs          []blindedMessage
}

func (m *Mint) mint(r *request) (any, error) {
	var body mintRequest
	if err := r.decode(&body); err != nil {
		return nil, err
	}
	if err := r.checkLengths(list{"outputs", len(body.Outputs)}); err != nil {
		return nil, err
	}
	out, err := m.signOutputs(r.settings, forEcash, body.Outputs)
	if err != nil {
		return nil, err
	}

	m.mu.Lock()
	defer m.mu.Unlock()
	quote, now, quirks := m.mintQuotes[body.Quote], m.now(), r.settings.quirks
	staleKeyset, usedOutputs := m.checkKeysets(out), m.checkNew(out, errSignedForQuote, errHeldForQuote)
	switch {
	case staleKeyset != nil && quirks.keysetBeforeQuote:
		return nil, staleKeyset
	case usedOutputs != nil && quirks.outputsBeforeQuote:
		return nil, usedOutputs
	case quote == nil || m.forgotten[body.Quote]:
		return nil, errUnknownQuote
	case quote.state(now) == stateIssued:
		return nil, errIssued
	case quote.state(now) == stateUnpaid && now.Unix() >= quote.expiry:
		return nil, errQuoteExpired
	case quote.state(now) == stateUnpaid:
		return nil, errUnpaid
	case out.unit != quote.unit:
		return nil, errOtherUnit
	case out.sum.Cmp(wide(quote.amount)) != 0 || quote.received-quote.issued < quote.amount:
		return nil, errUnbalanced
	case !body.unlocks(quote, r.settings):
		return nil, errQuoteSignature
	case staleKeyset != nil || usedOutputs != nil:
		return nil, cmp.Or(staleKeyset, usedOutputs)
	}
	quote.issued += quote.amount
	m.recordOutputs(out)
	increase(&m.booksOf(quote.unit).minted, &out.sum)
	return object{"signatures": out.signatures}, nil
}

func (r mintRequest) unlocks(quote *mintQuote, s *settings) bool {
	if quote.pubkey == "" {
		return r.Signature == "" || !s.quirks.refusesUnlockedSign
	}
	signs := func(message []byte) bool {
		digest := sha256.Sum256(message)
		return verifySchnorr(quote.pubkey[2:], r.Signature, digest[:])
	}
	return s.nut20 != "legacy" && signs(r.messageV1()) || s.nut20 != "v1" && signs(r.messageLegacy())
}

func (r mintRequest) messageV1() []byte {
	message := []byte("Cashu_MintQuoteSig_v1")
	field := func(value []byte) {
		message = append(binary.BigEndian.AppendUint32(message, uint32(len(value))), value...)
	}
	field([]byte(r.Quote))
	for _, output := range r.Outputs {
		blinded, _ := hex.DecodeString(output.B) // signOutputs has parsed it
		field(wide(output.Amount).Bytes())
		field(blinded)
	}
	return message
}

func (r mintRequest) messageLegacy() []byte {
	message := []byte(r.Quote)
	for _, output := range r.Outputs {
		message = append(message, output.B...)
	}
	return message
}
