package pasted

import (
	"crypto/sha256"
	"strings"

	"github.com/btcsuite/btcd/btcutil/bech32"

	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
)

// The values of Item.Network. Signet has the addresses of testnet, and regtest shares those in base58.
const (
	mainnet = "bitcoin"
	testnet = "testnet"
	signet  = "signet"
	regtest = "regtest"
)

const (
	base58Alphabet = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz"
	// base58Starts are the first characters that the four version bytes give.
	base58Starts         = "13mn2"
	minBase58, maxBase58 = 26, 35
)

var (
	errAddress     = fault.New(fault.InvalidAddress, "The Bitcoin address is cut off or mistyped. Copy the whole of it again.")
	segwitNetworks = map[string]string{"bc": mainnet, "tb": testnet, "bcrt": regtest}
	base58Networks = map[byte]string{0x00: mainnet, 0x05: mainnet, 0x6f: testnet, 0xc4: testnet}
)

// readSegwit follows BIP-173 for version 0, and BIP-350 for later ones.
func readSegwit(p place) (Item, int, error) {
	separator, checksum := strings.IndexByte(p.lower, '1'), wire.Bech32m
	if strings.HasPrefix(p.lower[separator:], "1q") {
		checksum = wire.Bech32
	}
	own := p.lower[:checksum.End(p.lower, p.gaps, separator)]
	prefix, data, err := bech32.Decode(own)
	if err != nil || len(data) == 0 || data[0] > 16 || p.mixedCase(len(own)) {
		return Item{}, 0, errAddress
	}
	program, err := bech32.ConvertBits(data[1:], 5, 8, false)
	if n := len(program); err != nil || n < 2 || n > 40 || data[0] == 0 && n != 20 && n != 32 {
		return Item{}, 0, errAddress
	}
	return Item{Kind: BitcoinAddress, Text: own, Network: segwitNetworks[prefix]}, len(own), nil
}

// readBase58 reads up to the first end of a word at which the checksum holds. Its length is 0 if there is none.
func readBase58(p place) (item Item, length int) {
	if strings.IndexByte(base58Starts, p.text[0]) < 0 {
		return Item{}, 0
	}
	var raw [25]byte // a version, a hash of 20 bytes and a checksum
	for n := 1; n <= min(len(p.text), maxBase58); n++ {
		carry := strings.IndexByte(base58Alphabet, p.text[n-1])
		for i := len(raw) - 1; i >= 0 && carry >= 0; i-- {
			carry += 58 * int(raw[i])
			raw[i], carry = byte(carry), carry>>8
		}
		if carry != 0 {
			break
		}
		if n < minBase58 || !wire.EndsWord(p.text, p.gaps, n) {
			continue
		}
		// Each leading zero byte is written as one 1.
		ones, zeros := n-len(strings.TrimLeft(p.text[:n], "1")), len(raw)-len(strings.TrimLeft(string(raw[:]), "\x00"))
		if network := base58Networks[raw[0]]; network != "" && ones == zeros {
			once := sha256.Sum256(raw[:21])
			if twice := sha256.Sum256(once[:]); [4]byte(twice[:4]) == [4]byte(raw[21:]) {
				return Item{Kind: BitcoinAddress, Text: p.text[:n], Network: network}, n
			}
		}
	}
	return Item{}, 0
}

// looksBase58 reports whether a word has about the length, the start and the two cases of an address.
func looksBase58(p place) bool {
	n := p.run(wire.IsAlphanumeric)
	return n >= minBase58-2 && n <= maxBase58+1 && strings.IndexByte(base58Starts, p.text[0]) >= 0 && p.mixedCase(n)
}
