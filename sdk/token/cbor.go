package token

import (
	"encoding/hex"
	"unicode/utf8"

	"nutveil/sdk/amount"
	"nutveil/sdk/codec"
	"nutveil/sdk/ecash"
	"nutveil/sdk/internal/cbor"
)

// writer builds a cashuB payload and remembers whether any hex was malformed.
type writer struct {
	data      []byte
	malformed bool
}

func (w *writer) head(major cbor.Major, n uint64) { w.data = cbor.AppendHead(w.data, major, n) }

func (w *writer) key(name string) *writer {
	w.text(name)
	return w
}

func (w *writer) text(s string) { w.data = cbor.AppendString(w.data, cbor.Text, s) }

func (w *writer) hex(s string) {
	raw, isHex := codec.DecodeHex(s)
	w.malformed = w.malformed || !isHex
	w.data = cbor.AppendString(w.data, cbor.Bytes, string(raw))
}

func one(present bool) uint64 {
	if present {
		return 1
	}
	return 0
}

func encodeV4(t Token) ([]byte, error) {
	if t.Unit == "" {
		return nil, invalid("needs a unit")
	}
	if !utf8.ValidString(t.Memo) {
		return nil, invalid("has a memo that is not UTF-8")
	}
	var ids []string
	groups := map[string][]ecash.Proof{}
	for _, p := range t.Proofs {
		if groups[p.ID] == nil {
			ids = append(ids, p.ID)
		}
		groups[p.ID] = append(groups[p.ID], p)
	}
	var w writer
	w.head(cbor.Map, 3+one(t.Memo != ""))
	w.key("t").head(cbor.Array, uint64(len(ids)))
	for _, id := range ids {
		w.head(cbor.Map, 2)
		w.key("i").hex(id)
		w.key("p").head(cbor.Array, uint64(len(groups[id])))
		for _, p := range groups[id] {
			w.proof(p)
		}
	}
	if t.Memo != "" {
		w.key("d").text(t.Memo)
	}
	w.key("m").text(t.Mint)
	w.key("u").text(t.Unit)
	if w.malformed {
		return nil, invalid("has a keyset id, DLEQ proof or ephemeral key that is not hex")
	}
	return w.data, nil
}

func (w *writer) proof(p ecash.Proof) {
	// Without r a DLEQ proof convinces nobody, and some wallets refuse it.
	withDLEQ := p.DLEQ != nil && p.DLEQ.R != ""
	w.head(cbor.Map, 3+one(withDLEQ)+one(p.Witness != "")+one(p.Ephemeral != ""))
	w.key("a").head(cbor.Uint, uint64(p.Amount))
	w.key("s").text(p.Secret)
	w.key("c").hex(p.C)
	if withDLEQ {
		w.key("d").head(cbor.Map, 3)
		w.key("e").hex(p.DLEQ.E)
		w.key("s").hex(p.DLEQ.S)
		w.key("r").hex(p.DLEQ.R)
	}
	if p.Witness != "" {
		w.key("w").text(p.Witness)
	}
	if p.Ephemeral != "" {
		w.key("pe").hex(p.Ephemeral)
	}
}

func decodeV4(data []byte) (t Token, length int, err error) {
	r := &cbor.Reader{Data: data}
	r.Fields(func(key string) {
		switch key {
		case "m":
			t.Mint = r.String(cbor.Text)
		case "u":
			t.Unit = r.String(cbor.Text)
		case "d":
			t.Memo = r.String(cbor.Text)
		case "t":
			r.Each(cbor.Array, func() { t.Proofs = appendGroup(t.Proofs, r) })
		default:
			r.Skip()
		}
	})
	return t, len(data) - len(r.Data), r.Err
}

func appendGroup(proofs []ecash.Proof, r *cbor.Reader) []ecash.Proof {
	first, id := len(proofs), ""
	r.Fields(func(key string) {
		switch key {
		case "i":
			id = readHex(r)
		case "p":
			r.Each(cbor.Array, func() {
				if proofs = append(proofs, readProof(r)); len(proofs) > MaxProofs {
					r.Fail(errTooManyProofs)
				}
			})
		default:
			r.Skip()
		}
	})
	for i := first; i < len(proofs); i++ {
		proofs[i].ID = id
	}
	return proofs
}

func readProof(r *cbor.Reader) (p ecash.Proof) {
	r.Fields(func(key string) {
		switch key {
		case "a":
			p.Amount = amount.Amount(r.Uint())
		case "s":
			p.Secret = r.String(cbor.Text)
		case "c":
			p.C = readHex(r)
		case "w":
			p.Witness = r.String(cbor.Text)
		case "pe":
			p.Ephemeral = readHex(r)
		case "d":
			p.DLEQ = readDLEQ(r)
		default:
			r.Skip()
		}
	})
	return p
}

func readDLEQ(r *cbor.Reader) *ecash.DLEQ {
	var d ecash.DLEQ
	r.Fields(func(key string) {
		switch key {
		case "e":
			d.E = readHex(r)
		case "s":
			d.S = readHex(r)
		case "r":
			d.R = readHex(r)
		default:
			r.Skip()
		}
	})
	return &d
}

func readHex(r *cbor.Reader) string { return hex.EncodeToString([]byte(r.String(cbor.Bytes))) }
