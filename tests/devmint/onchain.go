package devmint

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/btcsuite/btcd/btcutil/base58"
)

// blockTime is how long an on-chain melt that nobody looks at stays pending.
const blockTime = 10 * time.Minute

// newAddress writes a regtest P2WPKH address.
func (m *Mint) newAddress() *invoice {
	words := append([]byte{0}, regroup(m.dice.bytes(20), 8, 5)...)
	return &invoice{method: onchain, text: bech32("bcrt", words), outcome: outcomePaid}
}

var segwitShape = regexp.MustCompile(`^(bc|tb|bcrt)1([` + bech32Alphabet + `]{11,71})$`)

// isAddress checks the checksum of an address of any Bitcoin network.
func isAddress(text string) bool {
	const bech32m = 0x2bc830a3
	if parts := segwitShape.FindStringSubmatch(strings.ToLower(text)); parts != nil {
		words := unspell(parts[2])
		residue := bech32Residue(parts[1], words)
		return words[0] == 0 && residue == 1 || words[0] != 0 && residue == bech32m
	}
	hash, version, err := base58.CheckDecode(text)
	return err == nil && len(hash) == 20 && slices.Contains([]byte{0, 5, 111, 196}, version)
}

type feeOption struct {
	Index   uint32 `json:"fee_index"`
	Reserve uint64 `json:"fee_reserve"`
	Blocks  int    `json:"estimated_blocks"`
}

// feeOptionsFor gives no option its position as its index, and one the 0 that an encoder may leave out.
func feeOptionsFor(reserve uint64) []feeOption {
	return []feeOption{{2, 4 * reserve, 1}, {5, 2 * reserve, 6}, {0, reserve, 144}}
}

// reserveFor gives the reserve that a melt with this fee_index must cover.
func (q *meltQuote) reserveFor(index *uint32) (uint64, error) {
	if q.invoice.method != onchain {
		return q.feeReserve, nil
	}
	if index == nil {
		return 0, errFeeChoice
	}
	at := slices.IndexFunc(q.feeOptions, func(option feeOption) bool { return option.Index == *index })
	switch {
	case at < 0:
		return 0, errFeeIndex
	case valueOr(q.feeIndex, *index) != *index:
		return 0, errFeeChoice
	}
	return q.feeOptions[at].Reserve, nil
}

// broadcast ends the wait that every on-chain melt begins with. The caller holds the lock.
func (p *payment) broadcast() {
	if p.queued {
		p.queued = false
		p.quote.invoice.advance()
	}
}

// leastDeposit is the on-chain min_amount, which holds for each deposit and for each mint request.
func (s *settings) leastDeposit() amount { return max(s.MinDeposit, s.MinMint) }
