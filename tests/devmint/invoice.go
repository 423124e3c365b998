package devmint

import (
	"crypto/sha256"
	"encoding/hex"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"github.com/decred/dcrd/dcrec/secp256k1/v4"
	"github.com/decred/dcrd/dcrec/secp256k1/v4/ecdsa"
)

const (
	bolt11  = "bolt11"
	bolt12  = "bolt12"
	onchain = "onchain"

	outcomePaid    = "paid"
	outcomeFailed  = "failed"
	outcomePending = "pending"

	maxDescription = 639 // bytes that fit in one bolt11 field
	bech32Alphabet = "qpzry9x8gf2tvdw0s3jn54khce6mua7l"
)

var (
	allMethods = []string{bolt11, bolt12, onchain}
	outcomes   = []string{outcomePaid, outcomeFailed, outcomePending}
)

// An invoice is anything that can be paid, so also an offer or an address. It is shared by every quote on the network
// that names it, so melting a mint quote's invoice pays that quote.
type invoice struct {
	method         string
	text, preimage string
	outcome        string     // what happens when a mint tries to pay it
	msat           *big.Int   // nil if the payer chooses
	quote          *mintQuote // that it belongs to, if any
	paid           bool
	timesPaid      int // by melts
	payments       []*payment
}

func (i *invoice) reusable() bool { return i.method != bolt11 }

func (i *invoice) belongsTo(m *Mint) bool { return i.quote != nil && i.quote.mint == m }

func (i *invoice) state() string {
	pending := slices.ContainsFunc(i.payments, func(p *payment) bool { return p.state == statePending })
	switch {
	case pending && (!i.paid || i.reusable()):
		return statePending
	case i.paid:
		return statePaid
	}
	return stateUnpaid
}

// checkOpen refuses an invoice that this mint knows to be paid or being paid. It cannot know what other mints do.
func (i *invoice) checkOpen(m *Mint) (err error) {
	if i.reusable() {
		return nil
	}
	if i.paid && i.belongsTo(m) {
		return errInvoicePaid
	}
	for _, p := range i.payments {
		switch {
		case p.mint != m:
		case p.arrived():
			return errInvoicePaid
		case p.state == statePending:
			err = errInvoicePending
		}
	}
	return err
}

func fromMsat(msat *big.Int, unit string, roundDown bool) (uint64, error) {
	value, fraction := new(big.Int).DivMod(msat, msatPer(unit), new(big.Int))
	if fraction.Sign() != 0 && !roundDown {
		increase(value, wide(1))
	}
	if !value.IsUint64() {
		return 0, errOutsideLimit
	}
	return value.Uint64(), nil
}

func inMsat(value uint64, unit string) *big.Int { return new(big.Int).Mul(wide(value), msatPer(unit)) }

// keyOf is the one spelling under which the network knows a text.
func keyOf(text string) string {
	if text = strings.ToLower(text); strings.HasPrefix(text, "lno1") {
		return offerJoint.ReplaceAllString(text, "")
	}
	return text
}

// findInvoice adopts a valid text that the network has not seen. The caller holds the lock.
func (m *Mint) findInvoice(method, text string) (bill *invoice, err error) {
	key := keyOf(text)
	if known := m.invoices[key]; known != nil && known.method == method {
		return known, nil
	}
	bill = &invoice{method: method, text: key, outcome: outcomePaid}
	switch {
	case method == bolt11:
		bill.msat, err = invoiceMsat(key)
	case method == bolt12:
		bill.msat, err = offerMsat(key)
	case isAddress(text):
		bill.text = text
	default:
		err = errBadAddress
	}
	if err != nil {
		return nil, err
	}
	bill.preimage, m.invoices[key] = m.dice.hex(32), bill
	return bill, nil
}

// msatPer prices every unit but msat at one sat.
func msatPer(unit string) *big.Int {
	if unit == "msat" {
		return wide(1)
	}
	return wide(1000)
}

// newInvoice writes a bolt11 invoice signed by a throwaway key, so no real payment can find a route to it.
// A value of 0 leaves the amount out.
func (m *Mint) newInvoice(value uint64, unit, description string) *invoice {
	prefix := "lnbc" + wide(value).String() + "0n"
	if unit == "msat" {
		prefix = "lnbc" + wide(value).String() + "0p"
	}
	msat := inMsat(value, unit)
	if value == 0 {
		prefix, msat = "lnbc", nil
	}
	preimage := m.dice.bytes(32)
	paymentHash := sha256.Sum256(preimage)

	var words []byte
	for now, shift := m.now().Unix(), 30; shift >= 0; shift -= 5 {
		words = append(words, byte(now>>shift&31))
	}
	field := func(tag byte, value []byte) {
		data := regroup(value, 8, 5)
		words = append(words, byte(strings.IndexByte(bech32Alphabet, tag)), byte(len(data)>>5), byte(len(data)&31))
		words = append(words, data...)
	}
	field('p', paymentHash[:])
	field('s', m.dice.bytes(32))
	field('d', []byte(description))

	digest := sha256.Sum256(append([]byte(prefix), regroup(words, 5, 8)...))
	compact := ecdsa.SignCompact(secp256k1.PrivKeyFromBytes(m.dice.bytes(32)), digest[:], false)
	recoveryID := compact[0] - 27
	words = append(words, regroup(append(compact[1:], recoveryID), 8, 5)...)

	return &invoice{
		method: bolt11, text: bech32(prefix, words), preimage: hex.EncodeToString(preimage), outcome: outcomePaid, msat: msat,
	}
}

var (
	invoiceShape = regexp.MustCompile(`^(ln(?:bcrt|bc|tbs|tb)(?:(\d{1,30})([munp]?))?)1([` + bech32Alphabet + `]{110,})$`)
	picoBitcoin  = map[string]uint64{"": 1e12, "m": 1e9, "u": 1e6, "n": 1e3, "p": 1}
)

// invoiceMsat reads the amount of a lower-case invoice, which is nil if it has none.
func invoiceMsat(text string) (*big.Int, error) {
	parts := invoiceShape.FindStringSubmatch(text)
	if parts == nil {
		return nil, errBadInvoice
	}
	prefix, digits, multiplier, words := parts[1], parts[2], parts[3], unspell(parts[4])
	if bech32Residue(prefix, words) != 1 {
		return nil, errBadInvoice
	}
	value, hasAmount := new(big.Int).SetString(digits, 10)
	if !hasAmount {
		return nil, nil
	}
	msat, fraction := value.DivMod(value.Mul(value, wide(picoBitcoin[multiplier])), wide(10), new(big.Int))
	if fraction.Sign() != 0 {
		return nil, errBadInvoice
	}
	return msat, nil
}
