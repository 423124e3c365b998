package devmint

import (
	"crypto/sha256"
	"encoding/hex"
	"math/big"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/decred/dcrd/dcrec/secp256k1/v4"
	"github.com/decred/dcrd/dcrec/secp256k1/v4/ecdsa"
)

const (
	outcomePaid    = "paid"
	outcomeFailed  = "failed"
	outcomePending = "pending"

	maxDescription = 639 // bytes that fit in one bolt11 field
	bech32Alphabet = "qpzry9x8gf2tvdw0s3jn54khce6mua7l"
)

// An invoice is shared by every quote that names it, so melting a mint quote's invoice pays that quote.
type invoice struct {
	text, preimage string
	outcome        string // what happens when the mint tries to pay it
	paidAt         time.Time
	msat           *big.Int
	internal       bool // it belongs to a mint quote
	payments       []*payment
}

func (i *invoice) isPaid(now time.Time) bool { return !i.paidAt.IsZero() && !now.Before(i.paidAt) }

func (i *invoice) state(now time.Time) string {
	switch {
	case i.isPaid(now):
		return statePaid
	case slices.ContainsFunc(i.payments, func(p *payment) bool { return p.state == statePending }):
		return statePending
	}
	return stateUnpaid
}

// checkOpen refuses an invoice that is paid or being paid, unless that is the doing of the given quote.
func (i *invoice) checkOpen(now time.Time, except *meltQuote) error {
	if except != nil && except.state() != stateUnpaid {
		return nil
	}
	switch i.state(now) {
	case statePaid:
		return errInvoicePaid
	case statePending:
		return errInvoicePending
	}
	return nil
}

func (i *invoice) amountIn(unit string, roundDown bool) (uint64, error) {
	value, fraction := new(big.Int).DivMod(i.msat, msatPer(unit), new(big.Int))
	if fraction.Sign() != 0 && !roundDown {
		increase(value, wide(1))
	}
	if !value.IsUint64() {
		return 0, errOutsideLimit
	}
	return value.Uint64(), nil
}

// findInvoice adopts a valid invoice that the mint has not seen. The caller holds the lock.
func (m *Mint) findInvoice(text string) (*invoice, error) {
	text = strings.ToLower(text)
	if m.invoices[text] == nil {
		msat, err := invoiceMsat(text)
		if err != nil {
			return nil, err
		}
		m.invoices[text] = &invoice{text: text, preimage: m.dice.hex(32), outcome: outcomePaid, msat: msat}
	}
	return m.invoices[text], nil
}

// msatPer prices every unit but msat at one sat.
func msatPer(unit string) *big.Int {
	if unit == "msat" {
		return wide(1)
	}
	return wide(1000)
}

// newInvoice writes a bolt11 invoice signed by a throwaway key, so no real payment can find a route to it.
func (m *Mint) newInvoice(value uint64, unit, description string) *invoice {
	prefix := "lnbc" + wide(value).String() + "0n"
	if unit == "msat" {
		prefix = "lnbc" + wide(value).String() + "0p"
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

	checksum := bech32Residue(prefix, append(words, 0, 0, 0, 0, 0, 0)) ^ 1
	for shift := 25; shift >= 0; shift -= 5 {
		words = append(words, byte(checksum>>shift&31))
	}
	for i, word := range words {
		words[i] = bech32Alphabet[word]
	}
	return &invoice{
		text: prefix + "1" + string(words), preimage: hex.EncodeToString(preimage), outcome: outcomePaid,
		msat: new(big.Int).Mul(wide(value), msatPer(unit)),
	}
}

var (
	invoiceShape = regexp.MustCompile(`^(ln(?:bcrt|bc|tbs|tb)(?:(\d{1,30})([munp]?))?)1([` + bech32Alphabet + `]{110,})$`)
	picoBitcoin  = map[string]uint64{"": 1e12, "m": 1e9, "u": 1e6, "n": 1e3, "p": 1}
)

// invoiceMsat reads the amount of a lower-case invoice.
func invoiceMsat(text string) (*big.Int, error) {
	parts := invoiceShape.FindStringSubmatch(text)
	if parts == nil {
		return nil, errBadInvoice
	}
	prefix, digits, multiplier, words := parts[1], parts[2], parts[3], []byte(parts[4])
	for i, letter := range words {
		words[i] = byte(strings.IndexByte(bech32Alphabet, letter))
	}
	if bech32Residue(prefix, words) != 1 {
		return nil, errBadInvoice
	}
	value, hasAmount := new(big.Int).SetString(digits, 10)
	if !hasAmount {
		return nil, errAmountless
	}
	msat, fraction := value.DivMod(value.Mul(value, wide(picoBitcoin[multiplier])), wide(10), new(big.Int))
	if fraction.Sign() != 0 {
		return nil, errBadInvoice
	}
	return msat, nil
}

// regroup repacks values of `from` bits into values of `to` bits, padding the last with zeros.
func regroup(values []byte, from, to uint) []byte {
	var out []byte
	var held, bits uint
	for _, value := range values {
		held, bits = held<<from|uint(value), bits+from
		for ; bits >= to; bits -= to {
			out = append(out, byte(held>>(bits-to)&(1<<to-1)))
		}
	}
	if bits > 0 {
		out = append(out, byte(held<<(to-bits)&(1<<to-1)))
	}
	return out
}

// bech32Residue is BIP-173's checksum polynomial, which is 1 for a valid string.
func bech32Residue(prefix string, words []byte) uint32 {
	residue := uint32(1)
	feed := func(word byte) {
		top := residue >> 25
		residue = residue&0x1ffffff<<5 ^ uint32(word)
		for i, generator := range [...]uint32{0x3b6a57b2, 0x26508e6d, 0x1ea119fa, 0x3d4233dd, 0x2a1462b3} {
			residue ^= generator * (top >> i & 1)
		}
	}
	for i := range len(prefix) {
		feed(prefix[i] >> 5)
	}
	feed(0)
	for i := range len(prefix) {
		feed(prefix[i] & 31)
	}
	for _, word := range words {
		feed(word)
	}
	return residue
}
