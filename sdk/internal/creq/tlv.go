package creq

import (
	"encoding/binary"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/btcsuite/btcd/btcutil/bech32"

	"nutveil/sdk/amount"
	"nutveil/sdk/codec"
)

// The tags of a request.
const (
	tagID = iota + 1
	tagAmount
	tagUnit
	tagSingleUse
	tagMint
	tagDescription
	tagTransport
	tagLock
	tagMintsPreferred
	tagMethod
)

// The tags inside a transport, a lock or a method.
const (
	tagKind = iota + 1
	tagData
	tagTuple
)

const (
	sat      = "\x00"
	relayTag = "r"
)

var (
	transportKinds = []string{Nostr, Post}
	lockKinds      = []string{"P2PK", "HTLC"}
)

// tlv writes and reads the records of NUT-26, and keeps the first failure.
type tlv struct{ err error }

func (t *tlv) require(holds bool, otherwise error) {
	if !holds && t.err == nil {
		t.err = otherwise
	}
}

// record leaves out an empty value. One too long for its length also passes MaxTextBytes, which finish refuses.
func record(tag byte, value string) string {
	if value == "" {
		return ""
	}
	return string([]byte{tag, byte(len(value) >> 8), byte(len(value))}) + value
}

func flagRecord(tag byte, value bool) string {
	if !value {
		return ""
	}
	return record(tag, "\x01")
}

func amountRecord(tag byte, value amount.Amount) string {
	if value == 0 {
		return ""
	}
	return record(tag, string(binary.BigEndian.AppendUint64(nil, uint64(value))))
}

// EncodeB writes r as creqb1, in capitals, which makes the smaller QR code.
func (r Request) EncodeB() (string, error) {
	t, unit := tlv{r.check()}, r.Unit
	t.require(unit != sat, invalid("has a unit that creqb1 cannot hold"))
	if unit == "sat" {
		unit = sat
	}
	data := record(tagID, r.ID) + amountRecord(tagAmount, r.Amount) + record(tagUnit, unit) + flagRecord(tagSingleUse, r.SingleUse)
	for _, mint := range r.Mints {
		data += record(tagMint, mint)
	}
	data += record(tagDescription, r.Description)
	for _, transport := range r.Transports {
		data += record(tagTransport, t.transportRecords(transport))
	}
	if l := r.Lock; l != nil {
		data += record(tagLock, t.kindRecord(lockKinds, l.Kind)+record(tagData, l.Data)+t.tupleRecords(l.Tags))
	}
	data += flagRecord(tagMintsPreferred, r.MintsPreferred)
	for _, m := range r.Methods {
		data += record(tagMethod, record(tagKind, m.Name)+amountRecord(tagData, m.Fee))
	}
	return finish(strings.ToUpper(toBech32(bech32.EncodeM, prefixB, []byte(data))), t.err)
}

func (t *tlv) transportRecords(transport Transport) string {
	kind, target, tags := t.kindRecord(transportKinds, transport.Type), transport.Target, slices.Clone(transport.Tags)
	if transport.Type == Nostr {
		profile, err := ParseProfile(target)
		t.require(err == nil, err)
		target = string(profile.Key[:])
		for _, relay := range profile.Relays {
			tags = append(tags, []string{relayTag, relay})
		}
	} else if transport.Type != Post {
		raw, isHex := codec.DecodeHex(target)
		t.require(isHex, errNoNumber)
		target = string(raw)
	}
	return kind + record(tagData, target) + t.tupleRecords(tags)
}

var errNoNumber = invalid("has a kind of transport or lock that creqb1 cannot hold. Write it as creqA")

func (t *tlv) kindRecord(names []string, name string) string {
	kind := slices.Index(names, name)
	if kind < 0 {
		kind, _ = strconv.Atoi(name)
		t.require(kindName(names, byte(kind)) == name, errNoNumber)
	}
	return record(tagKind, string([]byte{byte(kind)}))
}

func kindName(names []string, kind byte) string {
	if int(kind) < len(names) {
		return names[kind]
	}
	return strconv.Itoa(int(kind))
}

func (t *tlv) tupleRecords(tags [][]string) string {
	var records []byte
	for _, tag := range tags {
		var tuple []byte
		for _, s := range tag {
			t.require(len(s) < 256, errLongTag)
			tuple = append(append(tuple, byte(len(s))), s...)
		}
		records = append(records, record(tagTuple, string(tuple))...)
	}
	return string(records)
}

var errLongTag = invalid("has a tag of more than 255 bytes, which creqb1 cannot hold. Write it as creqA")

// cut splits off a value whose length is in the first width bytes of data.
func (t *tlv) cut(data string, width int) (value, rest string) {
	end := width
	for i := range min(width, len(data)) {
		end += int(data[i]) << (8 * (width - 1 - i))
	}
	if t.require(end <= len(data), errDamaged); t.err != nil {
		return "", ""
	}
	return data[width:end], data[end:]
}

// each calls read for every record. A tag named in once must not repeat.
func (t *tlv) each(data string, once []byte, read func(tag byte, value string)) {
	var seen [256]bool
	for data != "" {
		tag, value := data[0], ""
		value, data = t.cut(data[1:], 2)
		t.require(!seen[tag] || !slices.Contains(once, tag), errRepeated)
		seen[tag] = true
		read(tag, value)
	}
}

func (t *tlv) text(value string) string {
	t.require(utf8.ValidString(value), errNotText)
	return value
}

func (t *tlv) number(value string, size int) (n uint64) {
	t.require(len(value) == size, errDamaged)
	for _, b := range []byte(value) {
		n = n<<8 | uint64(b)
	}
	return n
}

func (t *tlv) flag(value string) bool {
	n := t.number(value, 1)
	t.require(n < 2, errDamaged)
	return n == 1
}

func decodeB(data string) (r Request, err error) {
	var t tlv
	once := []byte{tagID, tagAmount, tagUnit, tagSingleUse, tagDescription, tagLock, tagMintsPreferred}
	t.each(data, once, func(tag byte, value string) {
		switch tag {
		case tagID:
			r.ID = t.text(value)
		case tagAmount:
			r.Amount = amount.Amount(t.number(value, 8))
		case tagUnit:
			if r.Unit = t.text(value); value == sat {
				r.Unit = "sat"
			}
		case tagSingleUse:
			r.SingleUse = t.flag(value)
		case tagMint:
			r.Mints = append(r.Mints, t.text(value))
		case tagDescription:
			r.Description = t.text(value)
		case tagTransport:
			r.Transports = append(r.Transports, t.transport(value))
		case tagLock:
			kind, data, tags := t.tagged(value, lockKinds)
			r.Lock = &Lock{kind, t.text(data), tags}
		case tagMintsPreferred:
			r.MintsPreferred = t.flag(value)
		case tagMethod:
			r.Methods = append(r.Methods, t.method(value))
		}
	})
	return r, t.err
}

// tagged reads what a transport and a lock have in common.
func (t *tlv) tagged(records string, names []string) (kind, data string, tags [][]string) {
	t.each(records, []byte{tagKind, tagData}, func(tag byte, value string) {
		switch tag {
		case tagKind:
			kind = kindName(names, byte(t.number(value, 1)))
		case tagData:
			data = value
		case tagTuple:
			var tuple []string
			for s := ""; value != ""; tuple = append(tuple, t.text(s)) {
				s, value = t.cut(value, 1)
			}
			tags = append(tags, tuple)
		}
	})
	return kind, data, tags
}

// transport gives a Nostr key as an nprofile even without relays, as the vectors, cashu-ts and cdk do.
func (t *tlv) transport(records string) Transport {
	kind, target, tags := t.tagged(records, transportKinds)
	if kind == Post {
		return Transport{kind, t.text(target), tags}
	}
	if kind != Nostr {
		return Transport{kind, hex.EncodeToString([]byte(target)), tags}
	}
	var profile Profile
	var others [][]string
	t.require(len(target) == len(profile.Key), errProfile)
	copy(profile.Key[:], target)
	for _, tag := range tags {
		if len(tag) > 0 && tag[0] == relayTag {
			profile.Relays = append(profile.Relays, tag[1:]...)
		} else {
			others = append(others, tag)
		}
	}
	return Transport{kind, profile.encode(), others}
}

func (t *tlv) method(records string) (m Method) {
	t.each(records, []byte{tagKind, tagData}, func(tag byte, value string) {
		switch tag {
		case tagKind:
			m.Name = t.text(value)
		case tagData:
			m.Fee = amount.Amount(t.number(value, 8))
		}
	})
	return m
}
