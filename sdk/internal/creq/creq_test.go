package creq_test

import (
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/btcsuite/btcd/btcutil/bech32"
	"github.com/fxamacker/cbor/v2"

	"nutveil/sdk/ecash"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/creq"
	"nutveil/sdk/internal/vectors"
	"nutveil/sdk/token"
	"nutveil/tests/testkit"
)

const nprofile = "nprofile1qqsrhuxx8l9ex335q7he0f09aej04zpazpl0ne2cgukyawd24mayt8gpp4mhxue69uhhytnc9e3k7mgpz4mhxue69uhkg6nzv9ejuumpv34kytnrdaksjlyr9p"

type object = map[string]any

func full() creq.Request {
	return creq.Request{
		ID: "order 7", Amount: 1<<64 - 1, Unit: "sat", SingleUse: true, Description: "Tea ??? >>> 🥜",
		Mints: []string{"https://a.example", "https://b.example/Bitcoin"}, MintsPreferred: true,
		Methods: []creq.Method{{Name: "bolt11"}, {Name: "onchain", Fee: 50}},
		Transports: []creq.Transport{
			{Type: creq.Nostr, Target: nprofile, Tags: [][]string{{"n", "17"}}},
			{Type: creq.Post, Target: "https://shop.example/pay"},
			{Type: "7", Target: "00ff"},
		},
		Lock: &creq.Lock{Kind: "P2PK", Data: "02" + testkit.Digest("key"), Tags: [][]string{{"pubkeys", "a", "b"}}},
	}
}

func creqA(value any) string {
	return "creqA" + base64.URLEncoding.EncodeToString(testkit.Must(cbor.Marshal(value)))
}

func creqB(records string) string {
	return testkit.Must(bech32.EncodeM("creqb", testkit.Must(bech32.ConvertBits([]byte(records), 8, 5, true))))
}

func wantRequest(t *testing.T, text string, want creq.Request) {
	t.Helper()
	if got, err := creq.Find(text); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%q: got %s (%v), want %s", text, testkit.JSON(got), err, testkit.JSON(want))
	}
}

// fromSpec reads the JSON beside a vector.
func fromSpec(t *testing.T, text string) creq.Request {
	var s struct {
		I, U, D string
		A       json.RawMessage
		S       bool
		M       []string
		T       []struct {
			T, A string
			G    [][]string
		}
		Nut10 *struct {
			K, D string
			T    [][]string
		}
	}
	if err := json.Unmarshal([]byte(text), &s); err != nil {
		t.Fatal(err)
	}
	r := creq.Request{ID: s.I, Unit: s.U, Description: s.D, SingleUse: s.S, Mints: s.M}
	if s.A != nil {
		testkit.Want(t, "amount", r.Amount.UnmarshalJSON(s.A), testkit.OK)
	}
	for _, transport := range s.T {
		r.Transports = append(r.Transports, creq.Transport{Type: transport.T, Target: transport.A, Tags: transport.G})
	}
	if l := s.Nut10; l != nil {
		r.Lock = &creq.Lock{Kind: l.K, Data: l.D, Tags: l.T}
	}
	return r
}

func TestNUT18Vectors(t *testing.T) {
	file := vectors.Read(t, "nut18.md")
	texts := vectors.Find(t, file, `(creqA\S+)`, 6)
	for i, fields := range vectors.Find(t, file, "(?s)```json(.*?)```", 6) {
		want := fromSpec(t, fields)
		wantRequest(t, testkit.Must(want.EncodeA()), want)
		if i == 0 {
			// The first vector's text has another mint and profile than its JSON: those of the example in NUT-18.
			want.Mints[0] = "https://nofees.testnut.cashu.space"
			want.Transports[0].Target = "nprofile1qy28wumn8ghj7un9d3shjtnyv9kh2uewd9hsz9mhwden5te0wfjkccte9curxven9eehqctrv5hszrthwden5te0dehhxtnvdakqqgydaqy7curk439ykptkysv7udhdhu68sucm295akqefdehkf0d495cwunl5"
		}
		wantRequest(t, texts[i], want)
	}
}

func TestNUT26Vectors(t *testing.T) {
	file := vectors.Read(t, "nut26.md")
	texts := vectors.Find(t, file, `(CREQB1\S+)`, 16)
	for i, fields := range vectors.Find(t, file, "(?s)```json(.*?)```", 16) {
		want := fromSpec(t, fields)
		wantRequest(t, texts[i], want)
		wantRequest(t, strings.ToLower(texts[i]), want)
		written := testkit.Must(want.EncodeB())
		wantRequest(t, written, want)
		// We leave out a flag that is false.
		if written != texts[i] && !strings.Contains(fields, `"s": false`) {
			t.Errorf("wrote %s, want %s", written, texts[i])
		}
	}
}

func TestFindsARequestAsPasted(t *testing.T) {
	for _, text := range []string{testkit.Must(full().EncodeA()), testkit.Must(full().EncodeB())} {
		for _, pasted := range []string{
			text, strings.TrimRight(text, "="), "\ufeffPay " + text + " now, thanks", "bitcoin:?creq=" + strings.ReplaceAll(text, "=", "%3D") + "&amount=1",
			testkit.Wrap(text, 60, "\r\n> "), "[" + text[:30] + "…](cashu:" + text + ")", text + " " + text, "C" + text[1:],
		} {
			wantRequest(t, pasted, full())
		}
		for end := 6; end < len(strings.TrimRight(text, "=")); end++ {
			testkit.Want(t, "cut off", testkit.Err(creq.Find(text[:end])), fault.InvalidRequest, "cut off")
		}
	}
}

func TestSkipsWhatIsUnknown(t *testing.T) {
	wantRequest(t, creqA(object{"i": "x", "z": []any{1.5, object{}}, "a": nil, "s": false}), creq.Request{ID: "x"})
	wantRequest(t, creqB("\x63\x00\x01a\x63\x00\x00\x01\x00\x01x"), creq.Request{ID: "x"})
}

func TestRefusesBadRequests(t *testing.T) {
	for _, c := range [][2]string{
		{"hello", "no payment request"},
		{creqA(object{"i": "a"}) + " " + creqA(object{"i": "b"}), "more than one"},
		{strings.Repeat("creqb1 ", 17), "more than one"},
		{creqA(object{"a": 5}), "no unit"},
		{creqA(object{"a": -5, "u": "sat"}), "damaged"},
		{creqA(object{"a": 5.5, "u": "sat"}), "damaged"},
		{creqA(object{"s": 1}), "damaged"},
		{creqA(object{"m": []string{""}}), "without a URL"},
		{creqA(object{"sm": []object{{"mf": 1}}}), "without a name"},
		{creqA(object{"t": []object{{"t": "post"}}}), "transport"},
		{creqA(object{"nut10": object{"k": "P2PK"}}), "lock"},
		{creqA(object{"nut10": object{"k": "P2PK", "d": "a", "t": [][]string{{}}}}), "empty tag"},
		{creqA(cbor.RawMessage("\xa2\x61i\x61a\x61i\x61b")), "twice"},
		{creqB("\x01\x00\x01a\x01\x00\x01b"), "twice"},
		{creqB("\x01\x00\x02a"), "damaged"},
		{creqB("\x01\x00\x01a\x08"), "damaged"},
		{creqB("\x01\x00\x01\xff"), "UTF-8"},
		{creqB("\x02\x00\x01\x05\x03\x00\x01\x00"), "damaged"},
		{creqB("\x04\x00\x01\x02"), "damaged"},
		{creqB("\x07\x00\x08\x01\x00\x01\x00\x02\x00\x01a"), "Nostr"},
		{creqB("\x07\x00\x04\x02\x00\x01a"), "transport"},
		{creqB("\x08\x00\x00"), "lock"},
		{testkit.Must(bech32.EncodeFromBase256("creqb", []byte("\x01\x00\x01a"))), "damaged"},
	} {
		testkit.Want(t, c[0], testkit.Err(creq.Find(c[0])), fault.InvalidRequest, c[1])
	}
}

func TestWritesOnlyWhatReadsBack(t *testing.T) {
	for words, r := range map[string]creq.Request{
		"no unit":     {Amount: 1},
		"UTF-8":       {ID: "\xff"},
		"Nostr":       {Transports: []creq.Transport{{Type: creq.Nostr, Target: "npub1x"}}},
		"cannot hold": {Transports: []creq.Transport{{Type: "pigeon", Target: "00"}}},
		"255 bytes":   {Lock: &creq.Lock{Kind: "HTLC", Data: "a", Tags: [][]string{{strings.Repeat("a", 256)}}}},
	} {
		testkit.Want(t, words, testkit.Err(r.EncodeB()), fault.InvalidRequest, words)
	}
	testkit.Want(t, "creqA", testkit.Err(creq.Request{Amount: 1}.EncodeA()), fault.InvalidRequest, "no unit")
}

func TestLimits(t *testing.T) {
	mints := slices.Repeat([]string{"m"}, creq.MaxEntries+1)
	testkit.Want(t, "mints", testkit.Err(creq.Find(creqA(object{"m": mints[1:]}))), testkit.OK)
	for _, text := range []string{
		creqA(object{"m": mints}), strings.Repeat(" ", creq.MaxTextBytes+1),
		"creqA" + base64.URLEncoding.EncodeToString([]byte("\xa1\x61z"+strings.Repeat("\x81", 1000))),
	} {
		testkit.Want(t, text[:20], testkit.Err(creq.Find(text)), fault.LimitExceeded)
	}
	long := creq.Request{Description: strings.Repeat("a", 1<<16+1)}
	testkit.Want(t, "creqA", testkit.Err(long.EncodeA()), fault.LimitExceeded)
	testkit.Want(t, "creqb1", testkit.Err(long.EncodeB()), fault.LimitExceeded)
}

func TestProfile(t *testing.T) {
	profile := testkit.Must(creq.ParseProfile(nprofile))
	bare := testkit.Must(creq.ParseProfile("npub180cvv07tjdrrgpa0j7j7tmnyl2yr6yr7l8j4s3evf6u64th6gkwsyjh6w6"))
	if profile.Key != bare.Key || profile.Key[0] != 0x3b || !slices.Equal(profile.Relays, []string{"wss://r.x.com", "wss://djbas.sadkb.com"}) {
		t.Errorf("read %v and %v", profile, bare)
	}
}

func payload() creq.Payload {
	return creq.Payload{ID: "order 7", Token: token.Token{Mint: "https://a.example", Unit: "sat", Memo: "<🥜>", Proofs: []ecash.Proof{{
		Amount: 1 << 63, ID: testkit.ID, Secret: "s", C: "02" + testkit.Digest("C"),
		DLEQ: &ecash.DLEQ{E: "01", S: "02", R: "03"}, Witness: `{"signatures":[]}`, Ephemeral: "03" + testkit.Digest("E"),
	}}}}
}

func TestPayload(t *testing.T) {
	text := payload().Encode()
	if got, err := creq.DecodePayload("\ufeff " + text + "\n"); err != nil || !reflect.DeepEqual(got, payload()) || !strings.Contains(text, `"amount":9223372036854775808,`) {
		t.Errorf("%s came back as %+v (%v)", text, got, err)
	}
	for _, c := range []struct {
		text  string
		code  fault.Code
		words string
	}{
		{"<html>", fault.InvalidToken, "JSON object"},
		{text[:len(text)-1], fault.InvalidToken, "cut off"},
		{text + "}", fault.InvalidToken, "not valid JSON"},
		{`{"id":7}`, fault.InvalidToken, `"id"`},
		{`{"mint":"m"}`, fault.InvalidToken, "no proofs"},
		{strings.Replace(text, "https://a.example", "", 1), fault.InvalidToken, "no mint"},
		{strings.Replace(text, `"C":"02`, `"C":"`, 1), fault.InvalidToken, "signature"},
		{strings.Replace(text, `9223372036854775808`, `0`, 1), fault.InvalidToken, "amount"},
		{`{"proofs":` + strings.Repeat("[", 100), fault.LimitExceeded, "nested"},
		{text + strings.Repeat(" ", creq.MaxPayloadBytes), fault.LimitExceeded, "2 MiB"},
	} {
		testkit.Want(t, c.words, testkit.Err(creq.DecodePayload(c.text)), c.code, c.words)
	}
}

// FuzzFind requires a named error, or a request that is the same when it is written and read again.
func FuzzFind(f *testing.F) {
	a, b := testkit.Must(full().EncodeA()), testkit.Must(full().EncodeB())
	_, groups, _ := bech32.DecodeNoLimit(b)
	f.Add("see "+a, testkit.Must(base64.URLEncoding.DecodeString(a[5:])))
	f.Add(b, testkit.Must(bech32.ConvertBits(groups, 5, 8, false)))
	f.Fuzz(func(t *testing.T, text string, data []byte) {
		for i, text := range []string{text, "creqA" + base64.URLEncoding.EncodeToString(data), creqB(string(data))} {
			r, err := creq.Find(text)
			if err == nil && i == 2 {
				text, err = r.EncodeB()
			} else if err == nil {
				text, err = r.EncodeA()
			}
			if err == nil {
				wantRequest(t, text, r)
			} else if fault.CodeOf(err) == "" {
				t.Fatalf("an unnamed error: %v", err)
			}
		}
	})
}

// FuzzPayload requires a named error, or a payload that keeps its worth when it is written and read again.
func FuzzPayload(f *testing.F) {
	f.Add(payload().Encode())
	f.Fuzz(func(t *testing.T, text string) {
		first, err := creq.DecodePayload(text)
		if err != nil {
			if fault.CodeOf(err) == "" {
				t.Fatalf("an unnamed error: %v", err)
			}
			return
		}
		second, err := creq.DecodePayload(first.Encode())
		if err != nil || second.ID != first.ID || second.Token.Mint != first.Token.Mint || !slices.Equal(ecash.Inputs(first.Token.Proofs), ecash.Inputs(second.Token.Proofs)) {
			t.Fatalf("%+v came back as %+v (%v)", first, second, err)
		}
	})
}

// tests/node/parse.test.js has cashu-ts read these texts of ours, and write peerPayload.
//
//go:embed testdata/exchanged.json
var exchanged []byte

func TestExchangesWithCashuTs(t *testing.T) {
	var texts struct{ CreqA, CreqB, Payload, PeerPayload string }
	if err := json.Unmarshal(exchanged, &texts); err != nil {
		t.Fatal(err)
	}
	r := full()
	r.Transports = r.Transports[:2]
	for _, pair := range [][2]string{{testkit.Must(r.EncodeA()), texts.CreqA}, {testkit.Must(r.EncodeB()), texts.CreqB}, {payload().Encode(), texts.Payload}} {
		if pair[0] != pair[1] {
			t.Errorf("wrote %s", pair[0])
		}
	}
	if got, err := creq.DecodePayload(texts.PeerPayload); err != nil || !reflect.DeepEqual(got, payload()) {
		t.Errorf("read %+v (%v)", got, err)
	}
}
