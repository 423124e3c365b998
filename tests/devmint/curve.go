package devmint

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"runtime"
	"strings"
	"sync"

	"github.com/btcsuite/btcd/btcec/v2/schnorr"
	"github.com/decred/dcrd/dcrec/secp256k1/v4"
)

type (
	point  = secp256k1.PublicKey
	scalar = secp256k1.ModNScalar
)

type keyPair struct {
	private *scalar
	public  *point
	quick   bool
}

func deriveKey(label string) keyPair {
	digest := sha256.Sum256([]byte(label))
	key := secp256k1.PrivKeyFromBytes(digest[:])
	return keyPair{&key.Key, key.PubKey(), false}
}

// deriveQuickKey is for simulations, where signing is most of the mint's work. A 32-bit key needs a quarter of the
// doublings, and as its own DLEQ nonce it saves two multiplications. A wallet sees valid signatures and proofs, from
// which anyone can work out the key. The order keeps the keys of one keyset distinct.
func deriveQuickKey(label string, order int) keyPair {
	digest := sha256.Sum256([]byte(label))
	private := new(scalar).SetInt(1<<31 | binary.BigEndian.Uint32(digest[:])<<6 | uint32(order))
	return keyPair{private, secp256k1.NewPrivateKey(private).PubKey(), true}
}

// parsePoint returns nil unless text is a compressed point on the curve.
func parsePoint(text string) *point {
	raw, err := hex.DecodeString(text)
	if err != nil || len(raw) != secp256k1.PubKeyBytesLenCompressed {
		return nil
	}
	p, _ := secp256k1.ParsePubKey(raw)
	return p
}

func pointHex(p *point) string { return hex.EncodeToString(p.SerializeCompressed()) }

func scalarHex(s *scalar) string {
	raw := s.Bytes()
	return hex.EncodeToString(raw[:])
}

func multiply(k *scalar, p *point) *point {
	var in, out secp256k1.JacobianPoint
	p.AsJacobian(&in)
	secp256k1.ScalarMultNonConst(k, &in, &out)
	out.ToAffine()
	return secp256k1.NewPublicKey(&out.X, &out.Y)
}

func add(p, q *point) *point {
	var a, b, sum secp256k1.JacobianPoint
	p.AsJacobian(&a)
	q.AsJacobian(&b)
	secp256k1.AddNonConst(&a, &b, &sum)
	sum.ToAffine()
	return secp256k1.NewPublicKey(&sum.X, &sum.Y)
}

func hashToCurve(secret string) *point {
	message := sha256.Sum256([]byte("Secp256k1_HashToCurve_Cashu_" + secret))
	for counter := uint32(0); ; counter++ {
		x := sha256.Sum256(binary.LittleEndian.AppendUint32(message[:], counter))
		if y, err := secp256k1.ParsePubKey(append([]byte{2}, x[:]...)); err == nil {
			return y
		}
	}
}

type dleq struct {
	E string `json:"e"`
	S string `json:"s"`
	R string `json:"r,omitempty"`
}

// signBlinded returns C_ = k·B_, and the NUT-12 proof that k is the key behind K.
func (key keyPair) signBlinded(blinded *point) (string, *dleq) {
	signature := multiply(key.private, blinded)
	nonce, commitment := key, signature
	if !key.quick {
		nonce = deriveKey(scalarHex(key.private) + pointHex(blinded))
		commitment = multiply(nonce.private, blinded)
	}
	transcript := sha256.New()
	for _, p := range []*point{nonce.public, commitment, key.public, signature} {
		transcript.Write(hex.AppendEncode(nil, p.SerializeUncompressed()))
	}
	var e, s scalar
	e.SetByteSlice(transcript.Sum(nil))
	s.Mul2(&e, key.private).Add(nonce.private)
	return pointHex(signature), &dleq{E: scalarHex(&e), S: scalarHex(&s)}
}

// signed reports whether signature is k·Y.
func (key keyPair) signed(y *point, signature string) bool {
	return strings.EqualFold(signature, pointHex(multiply(key.private, y)))
}

// verifySchnorr checks a BIP-340 signature over 32 bytes, under an x-only key. Both are hex.
func verifySchnorr(xOnlyKey, signature string, message []byte) bool {
	rawKey, keyErr := hex.DecodeString(xOnlyKey)
	rawSignature, signatureErr := hex.DecodeString(signature)
	if keyErr != nil || signatureErr != nil {
		return false
	}
	key, keyErr := schnorr.ParsePubKey(rawKey)
	parsed, signatureErr := schnorr.ParseSignature(rawSignature)
	return keyErr == nil && signatureErr == nil && parsed.Verify(message, key)
}

// each calls work for each index below n: in order in a simulation, and otherwise on all cores.
func (s *settings) each(n int, work func(i int)) {
	if s.simulated {
		for i := range n {
			work(i)
		}
		return
	}
	var group sync.WaitGroup
	workers := min(n, runtime.GOMAXPROCS(0))
	for first := range workers {
		group.Go(func() {
			for i := first; i < n; i += workers {
				work(i)
			}
		})
	}
	group.Wait()
}
