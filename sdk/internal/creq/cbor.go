package creq

import (
	"encoding/base64"
	"errors"
	"slices"

	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/cbor"
	"nutveil/sdk/internal/wire"
)

// object builds a CBOR map, and leaves out empty values.
type object struct {
	data  []byte
	count uint64
}

func (o *object) put(key string, present bool, value []byte) {
	if present {
		o.data = append(cbor.AppendString(o.data, cbor.Text, key), value...)
		o.count++
	}
}

func (o *object) text(key, value string) { o.put(key, value != "", textItem(value)) }

func (o *object) flag(key string, value bool) { o.put(key, value, []byte{cbor.True}) }

func (o *object) amount(key string, value amount.Amount) {
	o.put(key, value != 0, cbor.AppendHead(nil, cbor.Uint, uint64(value)))
}

func (o *object) tags(key string, tags [][]string) { o.put(key, len(tags) > 0, array(tags, textsItem)) }

func (o *object) item() []byte { return append(cbor.AppendHead(nil, cbor.Map, o.count), o.data...) }

func textItem(s string) []byte { return cbor.AppendString(nil, cbor.Text, s) }

func textsItem(texts []string) []byte { return array(texts, textItem) }

func array[T any](values []T, item func(T) []byte) []byte {
	data := cbor.AppendHead(nil, cbor.Array, uint64(len(values)))
	for _, value := range values {
		data = append(data, item(value)...)
	}
	return data
}

// EncodeA writes r as creqA, which every wallet that knows requests reads.
func (r Request) EncodeA() (string, error) {
	var o object
	o.put("t", len(r.Transports) > 0, array(r.Transports, Transport.item))
	o.text("i", r.ID)
	o.amount("a", r.Amount)
	o.text("u", r.Unit)
	o.put("m", len(r.Mints) > 0, textsItem(r.Mints))
	o.flag("mp", r.MintsPreferred)
	o.put("sm", len(r.Methods) > 0, array(r.Methods, Method.item))
	o.text("d", r.Description)
	o.flag("s", r.SingleUse)
	if r.Lock != nil {
		o.put("nut10", true, r.Lock.item())
	}
	return finish(prefixA+base64.URLEncoding.EncodeToString(o.item()), nil)
}

func (t Transport) item() []byte {
	var o object
	o.text("t", t.Type)
	o.text("a", t.Target)
	o.tags("g", t.Tags)
	return o.item()
}

func (m Method) item() []byte {
	var o object
	o.text("mn", m.Name)
	o.amount("mf", m.Fee)
	return o.item()
}

func (l Lock) item() []byte {
	var o object
	o.text("k", l.Kind)
	o.text("d", l.Data)
	o.tags("t", l.Tags)
	return o.item()
}

// member is a key of a CBOR map, and where its value goes.
type member struct {
	key  string
	into any
}

// readMap refuses a repeated key, since wallets differ on which of its values counts.
func readMap(c *cbor.Reader, members ...member) {
	seen := make([]bool, len(members))
	c.Fields(func(key string) {
		switch i := slices.IndexFunc(members, func(m member) bool { return m.key == key }); {
		case i < 0:
			c.Skip()
		case seen[i]:
			c.Fail(errRepeated)
		default:
			seen[i] = true
			readValue(c, members[i].into)
		}
	})
}

func readValue(c *cbor.Reader, into any) {
	switch into := into.(type) {
	case *string:
		*into = c.String(cbor.Text)
	case *bool:
		*into = c.Bool()
	case *amount.Amount:
		*into = amount.Amount(c.Uint())
	case *[]string:
		readArray(c, into)
	case *[][]string:
		readArray(c, into)
	case *[]Method:
		readArray(c, into)
	case *[]Transport:
		readArray(c, into)
	case *Method:
		readMap(c, member{"mn", &into.Name}, member{"mf", &into.Fee})
	case *Transport:
		readMap(c, member{"t", &into.Type}, member{"a", &into.Target}, member{"g", &into.Tags})
	case **Lock:
		l := new(Lock)
		readMap(c, member{"k", &l.Kind}, member{"d", &l.Data}, member{"t", &l.Tags})
		*into = l
	}
}

func readArray[T any](c *cbor.Reader, into *[]T) {
	c.Each(cbor.Array, func() {
		var value T
		readValue(c, &value)
		*into = append(*into, value)
	})
}

// decodeA reads the request at the start of data and returns how many bytes it took.
func decodeA(data []byte) (r Request, length int, err error) {
	c := &cbor.Reader{Data: data}
	readMap(c, member{"i", &r.ID}, member{"a", &r.Amount}, member{"u", &r.Unit}, member{"s", &r.SingleUse},
		member{"m", &r.Mints}, member{"mp", &r.MintsPreferred}, member{"sm", &r.Methods},
		member{"d", &r.Description}, member{"t", &r.Transports}, member{"nut10", &r.Lock})
	switch err = c.Err; {
	case errors.Is(err, wire.ErrTooDeep):
		err = fault.New(fault.LimitExceeded, "The payment request is "+err.Error()+".")
	case err != nil && fault.CodeOf(err) == "":
		err = errDamaged
	}
	return r, len(data) - len(c.Data), err
}
