package devmint

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math/big"
	"slices"
)

type mintQuote struct {
	mint             *Mint
	id, unit, pubkey string
	amount           uint64 // 0 if the payer chooses
	expiry           int64  // 0 is never
	invoice          *invoice
	received         uint64 // what counts as paid once the invoice is
	issued           uint64

	previous         totals
	looks, staleLeft int
}

func (q *mintQuote) paid() uint64 {
	if q.invoice.paid {
		return q.received
	}
	return 0
}

func (q *mintQuote) state() string {
	switch q.paid() {
	case 0:
		return stateUnpaid
	case q.issued:
		return stateIssued
	}
	return statePaid
}

func (q *mintQuote) describe(s *settings) object {
	view := object{"quote": q.id, "request": q.invoice.text, "unit": q.unit, "expiry": orNull(q.expiry)}
	if q.invoice.method != onchain {
		view["amount"] = orNull(q.amount)
	}
	if !q.invoice.reusable() {
		view["state"] = q.state()
	}
	if q.pubkey != "" {
		view["pubkey"] = q.pubkey
	}
	if s.quirks.quoteAmounts || q.invoice.reusable() {
		view["amount_paid"], view["amount_issued"] = q.paid(), q.issued
	}
	return view
}

func orNull[T comparable](value T) any {
	if value == *new(T) {
		return nil
	}
	return value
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
		Amount                    *uint64
		Unit, Description, Pubkey string
	}
	if err := r.decode(&body); err != nil {
		return nil, err
	}
	s := r.settings
	if s.nut20 == "none" {
		body.Pubkey = ""
	}
	if r.via == onchain {
		body.Amount, body.Description = nil, ""
	}
	value := valueOr(body.Amount, 0)
	switch {
	case r.via != bolt11 && body.Pubkey == "":
		return nil, errQuotePubkey
	case s.MintDisabled:
		return nil, errMintDisabled
	case !slices.Contains(s.Units, body.Unit):
		return nil, errUnknownUnit
	case (r.via == bolt11 || body.Amount != nil) && !withinLimits(value, s.MinMint, s.MaxMint):
		return nil, errOutsideLimit
	case len(body.Description) > maxDescription:
		return nil, errMalformed
	case (s.RequireLock || body.Pubkey != "") && parsePoint(body.Pubkey) == nil:
		return nil, errQuotePubkey
	}
	quote := &mintQuote{mint: m, id: m.newQuoteID(), unit: body.Unit, pubkey: body.Pubkey, amount: value}
	if err := quote.makeInvoice(r, body.Description); err != nil {
		return nil, err
	}
	quote.invoice.quote, quote.invoice.outcome = quote, s.Incoming

	m.lock()
	defer m.mu.Unlock()
	m.mintQuotes[quote.id], m.invoices[quote.invoice.text] = quote, quote.invoice
	// As at a real mint, a new quote is unpaid however soon the payment follows.
	if s.AutoPay.on {
		m.after(s.AutoPay.delay, quote.autoPay)
	}
	return quote.describe(s), nil
}

func (q *mintQuote) makeInvoice(r *request, description string) (err error) {
	m, s := q.mint, r.settings
	if s.ReusableTTL != 0 {
		q.expiry = m.now().Unix() + int64(s.ReusableTTL)
	}
	switch r.via {
	case bolt11:
		q.received, q.expiry = q.amount, m.now().Unix()+s.QuoteTTL
		q.invoice = m.newInvoice(q.amount, q.unit, description)
	case bolt12:
		q.invoice, err = m.newOffer(q.amount, q.unit, description, q.expiry)
	case onchain:
		q.invoice = m.newAddress()
	}
	return err
}

// findMintQuote needs the lock.
func (m *Mint) findMintQuote(method, id string) (*mintQuote, error) {
	quote := m.mintQuotes[id]
	switch {
	case quote == nil || m.forgotten[id]:
		return nil, errUnknownQuote
	case quote.invoice.method != method:
		return nil, errOtherMethod
	}
	return quote, nil
}

func (m *Mint) getMintQuote(r *request) (any, error) {
	m.lock()
	defer m.mu.Unlock()
	quote, err := m.findMintQuote(r.via, r.id)
	if err != nil {
		return nil, err
	}
	return quote.look(r.settings), nil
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

	m.lock()
	defer m.mu.Unlock()
	if !out.sum.IsUint64() {
		return nil, errUnbalanced
	}
	return m.issue(r, []claim{{body, out.sum.Uint64()}}, out)
}

// A claim is what a mint request takes from one quote.
type claim struct {
	mintRequest
	amount uint64
}

// issue grants all the claims or none. The caller holds the lock.
func (m *Mint) issue(r *request, claims []claim, out *outputs) (any, error) {
	s := r.settings
	staleKeyset, usedOutputs := m.checkKeysets(out), m.checkNew(out, errSignedForQuote, errHeldForQuote)
	switch {
	case staleKeyset != nil && s.quirks.keysetBeforeQuote:
		return nil, staleKeyset
	case usedOutputs != nil && s.quirks.outputsBeforeQuote:
		return nil, usedOutputs
	}
	claimed := new(big.Int)
	for _, c := range claims {
		if err := m.checkClaim(r, c, out.unit); err != nil {
			return nil, err
		}
		increase(claimed, wide(c.amount))
	}
	switch {
	case r.via == onchain && !(out.sum.IsUint64() && withinLimits(out.sum.Uint64(), s.leastDeposit(), s.MaxMint)):
		return nil, errOutsideLimit
	case claimed.Cmp(&out.sum) != 0:
		return nil, errUnbalanced
	case staleKeyset != nil || usedOutputs != nil:
		return nil, cmp.Or(staleKeyset, usedOutputs)
	}
	for _, c := range claims {
		m.mintQuotes[c.Quote].add(0, c.amount)
	}
	m.recordOutputs(out)
	increase(&m.booksOf(out.unit).minted, &out.sum)
	return object{"signatures": out.signatures}, nil
}

func (m *Mint) checkClaim(r *request, c claim, unit string) error {
	quote, err := m.findMintQuote(r.via, c.Quote)
	switch {
	case err != nil:
		return err
	case quote.state() == stateIssued:
		return errIssued
	case quote.state() == stateUnpaid && quote.expiry != 0 && m.now().Unix() >= quote.expiry:
		return errQuoteExpired
	case quote.state() == stateUnpaid || c.amount == 0:
		return errUnpaid
	case unit != quote.unit:
		return errOtherUnit
	case r.via == bolt11 && c.amount != quote.amount || quote.received-quote.issued < c.amount:
		return errUnbalanced
	case !c.unlocks(quote, r.settings):
		return errQuoteSignature
	}
	return nil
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
