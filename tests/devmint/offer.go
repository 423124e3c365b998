package devmint

import (
	"encoding/binary"
	"math/big"
	"regexp"
	"strings"
)

// The fields of a BOLT12 offer that the mint writes or reads.
const (
	offerCurrency    = 6
	offerAmount      = 8
	offerDescription = 10
	offerExpiry      = 14
	offerPaths       = 16
	offerIssuerID    = 22
)

// newOffer writes an offer of a throwaway key. A value or an expiry of 0 is left out.
func (m *Mint) newOffer(value uint64, unit, description string, expiry int64) (*invoice, error) {
	bill := &invoice{method: bolt12, outcome: outcomePaid}
	var fields []byte
	field := func(kind byte, data []byte) {
		if fields = append(fields, kind); len(data) < 0xfd {
			fields = append(fields, byte(len(data)))
		} else {
			fields = binary.BigEndian.AppendUint16(append(fields, 0xfd), uint16(len(data)))
		}
		fields = append(fields, data...)
	}
	if value != 0 {
		if bill.msat = inMsat(value, unit); !bill.msat.IsUint64() {
			return nil, errOutsideLimit
		}
		field(offerAmount, bill.msat.Bytes())
	}
	if value != 0 || description != "" {
		field(offerDescription, []byte(description))
	}
	if expiry != 0 {
		field(offerExpiry, big.NewInt(expiry).Bytes())
	}
	field(offerIssuerID, m.dice.key().public.SerializeCompressed())
	bill.text = "lno1" + spell(regroup(fields, 8, 5))
	return bill, nil
}

var (
	offerJoint = regexp.MustCompile(`\+\s*`)
	offerShape = regexp.MustCompile(`^lno1[` + bech32Alphabet + `]+$`)
)

// offerMsat reads the amount of a lower-case offer. It is nil if there is none, or it is in a currency.
func offerMsat(text string) (msat *big.Int, err error) {
	if !offerShape.MatchString(text) {
		return nil, errBadOffer
	}
	words := unspell(strings.TrimPrefix(text, "lno1"))
	rest, fields := regroup(words, 5, 8)[:len(words)*5/8], map[uint64][]byte{}
	for least := uint64(1); len(rest) > 0; {
		kind, afterKind := readBigSize(rest)
		length, data := readBigSize(afterKind)
		if data == nil || kind < least || length > uint64(len(data)) {
			return nil, errBadOffer
		}
		fields[kind], rest, least = data[:length], data[length:], kind+1
	}
	value := fields[offerAmount]
	switch {
	case len(fields[offerIssuerID]) != 33 && len(fields[offerPaths]) == 0,
		len(value) > 8, value != nil && fields[offerDescription] == nil:
		return nil, errBadOffer
	case value == nil || fields[offerCurrency] != nil:
		return nil, nil
	}
	return new(big.Int).SetBytes(value), nil
}

// readBigSize reads BOLT 1's number of variable length. The rest is nil if the data ends too soon.
func readBigSize(data []byte) (n uint64, rest []byte) {
	if len(data) == 0 {
		return 0, nil
	}
	if data[0] < 0xfd {
		return uint64(data[0]), data[1:]
	}
	end := 1 + 2<<(data[0]-0xfd)
	if len(data) < end {
		return 0, nil
	}
	return new(big.Int).SetBytes(data[1:end]).Uint64(), data[end:]
}
