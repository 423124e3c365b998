package pasted

import (
	"encoding/hex"
	"strings"
	"unicode/utf8"

	"github.com/btcsuite/btcd/btcutil/bech32"
	"github.com/decred/dcrd/dcrec/secp256k1/v4"

	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/wire"
)

// The fields of a BOLT12 offer.
const (
	offerChains = 2 * (iota + 1)
	offerMetadata
	offerCurrency
	offerAmount
	offerDescription
	offerFeatures
	offerExpiry
	offerPaths
	offerIssuer
	offerQuantity
	offerIssuerID
)

const (
	offerPrefix = "lno1"
	pointBytes  = 33
	chainBytes  = 32
	// minRest is the shortest run of bech32 after an offer that is taken for more of it, not for a word.
	minRest = 20
)

var (
	errOffer        = fault.New(fault.InvalidInvoice, "The offer is cut off or mistyped. Copy the whole of it again.")
	errOfferChain   = fault.New(fault.Unsupported, "The offer is for another chain than Bitcoin.")
	errOfferFeature = fault.New(fault.Unsupported, "The offer requires a feature that BOLT12 does not define.")

	// chains are named by the hashes of their first blocks.
	chains = map[string]string{
		"6fe28c0ab6f1b372c1a6a246ae63f74f931e8365e15a089c68d6190000000000": mainnet,
		"43497fd7f826957108f4a30fd9cec3aeba79972084e90ead01ea330900000000": testnet,
		"43f08bdab050e35b567c864b91f47f50ae725ae2de53bcfbbaf284da00000000": testnet,
		"f61eee3b63a380a477a063af32b2bbc97c9ff9f01f2c4225e973988108000000": signet,
		"06226e46111a0b59caaf126043eb5bbf28c34f3a5e332a1fc7b2b73cf188910f": regtest,
	}
)

func isBech32(c byte) bool {
	return wire.IsAlphanumeric(c) && strings.IndexByte(wire.Bech32Alphabet, c|0x20) >= 0
}

// offerText returns the characters of an offer without the + that joins its parts, and where each ends in p.
func offerText(p place) (text string, ends []int) {
	var kept []byte
	for i := 0; i < len(p.lower); i++ {
		if c := p.lower[i]; c == '+' && i+1 < len(p.lower) && p.lower[i+1] != '+' {
			continue
		} else if len(kept) >= len(offerPrefix) && !isBech32(c) {
			break
		}
		kept, ends = append(kept, p.lower[i]), append(ends, i+1)
	}
	return string(kept), ends
}

// readOffer has no checksum to go by. It takes the longest whole offer that ends where a word does.
func readOffer(p place) (item Item, length int, err error) {
	text, ends := offerText(p)
	values := groups(text[len(offerPrefix):])
	data, _ := bech32.ConvertBits(values, 5, 8, true)
	data = data[:len(values)*5/8]
	r, o := bytesReader{rest: data}, offer{Item: Item{Kind: Offer, Network: mainnet}}
	for err = errOffer; len(r.rest) > 0 && o.readField(&r); {
		bits := 8 * (len(data) - len(r.rest))
		count := (bits + 4) / 5
		end := ends[len(offerPrefix)+count-1]
		padding := values[count-1] & (1<<(5*count-bits) - 1)
		if padding == 0 && wire.EndsItem(p.text, p.gaps, end) && o.complete() {
			item, length, err = o.Item, end, o.refusal
			item.Text = text[:len(offerPrefix)+count]
		}
	}
	rest := place{p.text[length:], p.lower[length:], p.gaps[length:]}
	if length == 0 || p.mixedCase(length) || rest.starts("+") || rest.run(isBech32) >= minRest {
		return Item{}, 0, errOffer
	}
	if item.Currency != "" {
		item.Millisats = 0
	}
	return item, length, err
}

// offer is what the fields read so far say.
type offer struct {
	Item
	last                 uint64
	described, reachable bool
	// refusal is why a well-formed offer cannot be paid.
	refusal error
}

func (o *offer) complete() bool {
	return o.reachable && (o.Millisats == 0 && o.Currency == "" || o.Millisats != 0 && o.described)
}

// readField reports whether the next field is in order and well-formed.
func (o *offer) readField(r *bytesReader) bool {
	kind := r.bigSize()
	value := r.take(r.bigSize())
	if r.failed || kind <= o.last || kind >= 80 && kind < 1_000_000_000 || kind >= 2_000_000_000 {
		return false
	}
	o.last = kind
	v := bytesReader{rest: value}
	switch kind {
	case offerChains:
		o.readChains(&v)
	case offerCurrency:
		o.Currency = string(value)
		return len(value) == 3 && strings.Trim(o.Currency, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == ""
	case offerAmount:
		o.Millisats = amount.Amount(v.truncated())
		return o.Millisats != 0 && !v.failed
	case offerDescription:
		o.Description, o.described = describe(string(value)), true
		return utf8.Valid(value)
	case offerFeatures:
		for _, flags := range value {
			if flags&0x55 != 0 { // even bits are required
				o.refusal = errOfferFeature
			}
		}
	case offerExpiry:
		o.ExpiresAt = milliseconds(v.truncated())
	case offerPaths:
		for len(v.rest) > 0 {
			v.path()
			o.reachable = true
		}
	case offerIssuer:
		return utf8.Valid(value)
	case offerQuantity:
		v.truncated()
	case offerIssuerID:
		v.point()
		o.reachable = true
		return len(value) == pointBytes && !v.failed
	default:
		return kind == offerMetadata || kind%2 == 1
	}
	return !v.failed
}

func (o *offer) readChains(v *bytesReader) {
	v.require(len(v.rest) > 0)
	for o.Network = ""; len(v.rest) > 0; {
		if network := chains[hex.EncodeToString(v.take(chainBytes))]; o.Network == "" || network == mainnet {
			o.Network = network
		}
	}
	if o.Network == "" {
		o.refusal = errOfferChain
	}
}

// bytesReader reads the types of BOLT1. After a failure nothing is left to read.
type bytesReader struct {
	rest   []byte
	failed bool
}

func (r *bytesReader) require(holds bool) {
	if !holds {
		r.rest, r.failed = nil, true
	}
}

func (r *bytesReader) take(n uint64) (taken []byte) {
	if r.require(n <= uint64(len(r.rest))); !r.failed {
		taken, r.rest = r.rest[:n], r.rest[n:]
	}
	return taken
}

func (r *bytesReader) uint(size uint64) (n uint64) {
	for _, b := range r.take(size) {
		n = n<<8 | uint64(b)
	}
	return n
}

// bigSize reads a number of 1, 3, 5 or 9 bytes, which must be its shortest form.
func (r *bytesReader) bigSize() uint64 {
	first := r.uint(1)
	if first < 0xfd {
		return first
	}
	size := uint64(2) << (first - 0xfd)
	n := r.uint(size)
	r.require(n >= 0xfd && (size == 2 || n>>(4*size) != 0))
	return n
}

// truncated reads all that is left as a number without leading zeros.
func (r *bytesReader) truncated() uint64 {
	r.require(len(r.rest) == 0 || len(r.rest) <= 8 && r.rest[0] != 0)
	return r.uint(uint64(len(r.rest)))
}

func (r *bytesReader) point() {
	_, err := secp256k1.ParsePubKey(r.take(pointBytes))
	r.require(err == nil)
}

// path passes over a blinded path, which starts at a node or at one end of a channel.
func (r *bytesReader) path() {
	if r.rest[0] <= 1 {
		r.take(9)
	} else {
		r.point()
	}
	r.point()
	hops := r.uint(1)
	for r.require(hops > 0); hops > 0 && !r.failed; hops-- {
		r.point()
		r.take(r.uint(2))
	}
}
