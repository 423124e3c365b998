package keys

import (
	"crypto/hmac"
	"crypto/sha512"
	"encoding/binary"
	"hash"

	"nutveil/sdk/bdhke"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/curve"
)

// hardened is the first hardened index, and so the number of indexes of either kind.
const hardened = 1 << 31

// errUnusableKey has a chance of about 2⁻¹²⁷ for each derivation.
var errUnusableKey = fault.New(fault.Internal, "The seed gives an unusable key at this position. Use the next counter.")

// A node is a BIP-32 extended private key.
type node struct {
	private curve.Scalar
	chain   [32]byte
	// public is filled in only where children that are not hardened need it.
	public bdhke.Point
}

// A parent derives the children below an account, keying the HMAC once for all of them. There are
// three for each output, too many for go-bip32, which multiplies a point at every step.
type parent struct {
	node
	mac    hash.Hash
	buffer [sha512.Size]byte
}

func newParent(n node) *parent {
	return &parent{node: n, mac: hmac.New(sha512.New, n.chain[:])}
}

func (p *parent) child(index uint32) (node, error) {
	data := p.buffer[:0]
	if index >= hardened {
		private := p.private.Bytes()
		data = append(append(data, 0), private[:]...)
	} else {
		data = append(data, p.public[:]...)
	}
	p.mac.Reset()
	p.mac.Write(binary.BigEndian.AppendUint32(data, index))
	digest := p.mac.Sum(p.buffer[:0])
	private, inRange := curve.ParseScalar([32]byte(digest))
	if private.Add(&p.private); !inRange || private.IsZero() {
		return node{}, errUnusableKey
	}
	return node{private: private, chain: [32]byte(digest[32:])}, nil
}

// publicKeys returns k·G for each non-zero k, in constant time.
func publicKeys(private ...curve.Scalar) []bdhke.Point {
	products := make([]curve.Product, len(private))
	for i, k := range private {
		products[i] = curve.Product{Scalar: k, Base: curve.Generator()}
	}
	points := curve.ToAffine(curve.MulAll(products))
	public := make([]bdhke.Point, len(points))
	for i := range points {
		public[i] = points[i].Compressed()
	}
	return public
}

// eachChild visits count children of n from index first on, each with its public key.
func (n node) eachChild(first uint32, count int, visit func(i int, child node) error) error {
	// A chunk shares one inversion and bounds the working memory.
	const chunkSize = 128
	p := newParent(n)
	children := make([]node, min(count, chunkSize))
	private := make([]curve.Scalar, len(children))
	for start := 0; start < count; start += chunkSize {
		size := min(chunkSize, count-start)
		for i := range size {
			child, err := p.child(first + uint32(start+i))
			if err != nil {
				return err
			}
			children[i], private[i] = child, child.private
		}
		for i, public := range publicKeys(private[:size]...) {
			children[i].public = public
			if err := visit(start+i, children[i]); err != nil {
				return err
			}
		}
	}
	return nil
}
