package codec_test

import (
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"nutveil/sdk/amount"
	"nutveil/sdk/codec"
)

type Inner struct {
	Hidden string `json:"s"`
	Depth  int32  `json:"depth,omitempty"`
}

type sample struct {
	Inner
	S       string                   `json:"s"`
	Lower   string                   `json:"c,omitempty"`
	Upper   string                   `json:"C,omitempty"`
	B       bool                     `json:"b,omitempty"`
	I       int64                    `json:"i"`
	U       uint64                   `json:"u,omitempty"`
	A       amount.Amount            `json:"a,omitempty"`
	P       *int                     `json:"p,omitempty"`
	Q       *amount.Amount           `json:"q"`
	L       []sample                 `json:"l,omitempty"`
	M       map[string][]string      `json:"m"`
	K       map[amount.Amount]string `json:"k,omitempty"`
	Skipped string                   `json:"-"`
	Plain   Inner
	T       *capitals `json:"t,omitempty"`
}

type capitals struct{ Text string }

func (c *capitals) UnmarshalText(text []byte) error {
	c.Text = strings.ToUpper(string(text))
	return nil
}

var documents = []string{
	`{"s":"x","depth":-7,"c":"a","C":"b","b":true,"i":-9223372036854775808,"u":18446744073709551615,"a":"8","p":0,"q":4}`,
	` { "l" : [ {"s":"a"} , null, {"l":[]} ] , "m":{"b":["1",null],"a":[],"c":null}, "k":{"2":"x","10":"y"}, "t":"ab" } `,
	`{"S":"folded","PLAIN":{"DEPTH":1},"\u017f":"long s","Skipped":"x","-":"x","other":[1.5e-3,{"a":[true,false,null]},"\""]}`,
	`{"s":"\"\\\/\b\f\n\r\t\u0000\u001f<>&\u2028\u2029é🥜\ud83e\udd5c\ud83e\u0041\udd5c\ufffd\u007f"}`, "{\"s\":\"\xff\xe2\x82\"}",
	`{"p":1,"p":null,"m":{"a":[]},"m":{"b":[]},"l":[{"s":"a"},{"i":1}],"l":[{"i":2}],"s":"a","s":null,"q":null,"t":null}`,
	`{"l":[{"s":"a"}],"l":[],"l":[{}]}`, `null`, `{}`, ``, `[]`, `{"s":1}`, `{"t":1}`, `{"b":"true"}`, `{"l":{}}`, `{"m":[]}`,
	`{"i":1.0}`, `{"i":1e2}`, `{"i":01}`, `{"i":-}`, `{"u":-0}`, `{"i":-0}`, `{"depth":2147483648}`, `{"u":18446744073709551616}`,
	`{"a":-1}`, `{"k":{"x":""}}`, `{"m":{null:[]}}`, `{"s":"a",}`, `{,}`, `{"l":[,]}`, `{"l":[{},]}`, `{"s" "a"}`, `{"s":"a"}x`, "{}\x00",
	`{"s":"\x"}`, `{"s":"\u12"}`, "{\"s\":\"\n\"}", `{"s":"a`, `{"s":"\`, `{"x":nul}`, `{"x":1.}`, `{"x":1e}`, `{"x":+1}`, `{"x":[}`,
}

func FuzzJSON(f *testing.F) {
	for _, document := range documents {
		f.Add(document)
	}
	f.Fuzz(func(t *testing.T, document string) {
		if strings.Count(document, "[")+strings.Count(document, "{") > codec.MaxDepth {
			return
		}
		var ours, theirs sample
		err, want := codec.Unmarshal([]byte(document), &ours), json.Unmarshal([]byte(document), &theirs)
		if (err == nil) != (want == nil) || err == nil && !reflect.DeepEqual(ours, theirs) {
			t.Fatalf("read %+v, %v; encoding/json reads %+v, %v", ours, err, theirs, want)
		}
		value := map[string]any{"read": theirs, document: document, "none": nil}
		written, err := codec.Marshal(value)
		if expected, _ := json.Marshal(value); err != nil || string(written) != string(expected) {
			t.Fatalf("wrote %s, %v; encoding/json writes %s", written, err, expected)
		}
	})
}

func TestDepthLimit(t *testing.T) {
	for depth, want := range map[int]error{codec.MaxDepth: nil, codec.MaxDepth + 1: codec.ErrSyntax, 1_000_000: codec.ErrSyntax} {
		var raw codec.Raw
		if err := codec.Unmarshal([]byte(strings.Repeat("[", depth)+strings.Repeat("]", depth)), &raw); err != want {
			t.Errorf("depth %d: got %v, want %v", depth, err, want)
		}
	}
}

func TestBracketsInStringsAreNotNesting(t *testing.T) {
	deep := strings.Repeat("[", codec.MaxDepth) + strings.Repeat("]", codec.MaxDepth)
	for document, want := range map[string]error{
		`["` + deep + `"]`:     nil,
		`["\"` + deep + `"]`:   nil,
		`["\\",` + deep + `]`:  codec.ErrSyntax,
		`["]]",` + deep + `]`:  codec.ErrSyntax,
		`["\\\"` + deep + `"]`: nil,
	} {
		if err := codec.Unmarshal([]byte(document), new(codec.Raw)); err != want {
			t.Errorf("%.12s: got %v, want %v", document, err, want)
		}
	}
}

func TestErrorsNameFieldsAndNoData(t *testing.T) {
	for document, want := range map[string]string{
		`{"l":[{"m":{"secret":"secret"}}]}`: "l.m",
		`{"l":[{"depth":"secret"}]}`:        "l.depth",
		`{"plain":{"depth":1e99}}`:          "Plain.depth",
		`"secret"`:                          "",
	} {
		err := codec.Unmarshal([]byte(document), new(sample))
		if mistyped, ok := errors.AsType[*codec.TypeError](err); !ok || mistyped.Field != want {
			t.Errorf("%s: got %v", document, err)
		}
	}
	if err := codec.Unmarshal([]byte(`{"s":secret}`), new(sample)); err != codec.ErrSyntax {
		t.Errorf("got %v", err)
	}
}

func TestRawIsWrittenAsItWasRead(t *testing.T) {
	var value struct{ Set, Unset codec.Raw }
	err := codec.Unmarshal([]byte(`{"Set":[1.5,{}]}`), &value)
	if written, _ := codec.Marshal(value); err != nil || string(written) != `{"Set":[1.5,{}],"Unset":null}` {
		t.Errorf("got %s, %v", written, err)
	}
}

func TestWhatJSONCannotHoldIsRefused(t *testing.T) {
	for _, value := range []any{func() {}, math.NaN(), codec.Raw("secret")} {
		if _, err := codec.Marshal(value); err != codec.ErrUnsupported {
			t.Errorf("%T: got %v", value, err)
		}
	}
}
