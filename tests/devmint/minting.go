package devmint

import (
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
	issued           bool
}

func (q *mintQuote) state(now time.Time) string {
	switch {
	case q.issued:
		return stateIssued
	case q.invoice.isPaid(now):
		return statePaid
	}
	return stateUnpaid
}

func (q *mintQuote) describe(s *settings, now time.Time) object {
	state := q.state(now)
	view := object{
		"quote": q.id, "request": q.invoice.text, "amount": q.amount, "unit": q.unit,
		"state": state, "expiry": q.expiry,
	}
	if q.pubkey != "" {
		view["pubkey"] = q.pubkey
	}
	if s.quirks.quoteAmounts {
		view["amount_paid"], view["amount_issued"] = 0, 0
		if state != stateUnpaid {
			view["amount_paid"] = q.amount
		}
		if state == stateIssued {
			view["amount_issued"] = q.amount
		}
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
		id: m.newQuoteID(), unit: body.Unit, pubkey: body.Pubkey, amount: body.Amount,
		expiry:  m.now().Unix() + s.QuoteTTL,
		invoice: m.newInvoice(body.Amount, body.Unit, body.Description),
	}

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
	if quote == nil {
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
	out, err := m.signOutputs(r.settings, forEcash, body.Outputs)
	if err != nil {
		return nil, err
	}

	m.mu.Lock()
	defer m.mu.Unlock()
	quote := m.mintQuotes[body.Quote]
	staleOutputs := m.checkFresh(out, errSignedForQuote)
	switch {
	case staleOutputs != nil && r.settings.quirks.outputsBeforeQuote:
		return nil, staleOutputs
	case quote == nil:
		return nil, errUnknownQuote
	case quote.issued:
		return nil, errIssued
	case !quote.invoice.isPaid(m.now()) && m.now().Unix() >= quote.expiry:
		return nil, errQuoteExpired
	case !quote.invoice.isPaid(m.now()):
		return nil, errUnpaid
	case out.unit != quote.unit:
		return nil, errOtherUnit
	case out.sum.Cmp(wide(quote.amount)) != 0:
		return nil, errUnbalanced
	case !body.unlocks(quote, r.settings):
		return nil, errQuoteSignature
	case staleOutputs != nil:
		return nil, staleOutputs
	}
	quote.issued = true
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
