package auth_test

import (
	"encoding/base64"
	"fmt"
	"net/url"
	"reflect"
	"slices"
	"strings"
	"testing"

	"nutveil/sdk/auth"
	"nutveil/sdk/fault"
	"nutveil/tests/testkit"
)

var (
	authKey  = auth.Key{ID: testkit.ID, Key: testkit.Keys[1]}
	authKeys = []auth.Key{authKey}
)

func genuineBATs() (bats []auth.BAT) {
	for _, p := range testkit.Proofs(1, 1, 1) {
		bats = append(bats, auth.BAT{ID: p.ID, Secret: p.Secret, C: p.C, DLEQ: p.DLEQ})
	}
	return bats
}

func TestBATEncoding(t *testing.T) {
	b := genuineBATs()[0]
	b.Secret = "???~~~???~~~"
	text := testkit.Must(auth.EncodeBAT(b))
	plain := []byte(`{"id":"` + b.ID + `","secret":"` + b.Secret + `","C":"` + b.C + `"}`)
	if text != "authA"+base64.URLEncoding.EncodeToString(plain) || !strings.HasSuffix(text, "=") || !strings.ContainsAny(text, "-_") {
		t.Errorf("wrote %s", text)
	}
	if bodies := auth.SpendBody(b) + auth.CheckStateBody([]auth.BAT{b}); bodies != fmt.Sprintf(`{"auth_proof":%s}{"auth_proofs":[%[1]s]}`, plain) {
		t.Errorf("sent %s", bodies)
	}
	b.DLEQ = nil
	for _, encoding := range []*base64.Encoding{base64.URLEncoding, base64.RawURLEncoding, base64.StdEncoding, base64.RawStdEncoding} {
		if got, err := auth.DecodeBAT(" authA" + encoding.EncodeToString(plain) + "\n"); got != b {
			t.Errorf("read %+v, %v", got, err)
		}
	}
	for _, broken := range []string{"", "authA", text[5:], text[:len(text)-5], text + "x", "authAe30", "authAbnVsbA", "authAW10"} {
		testkit.Want(t, broken, testkit.Err(auth.DecodeBAT(broken)), fault.InvalidBat)
	}
}

func TestBATLimits(t *testing.T) {
	b := genuineBATs()[0]
	text := testkit.Must(auth.EncodeBAT(b))
	for over, want := range [][2]fault.Code{{}, {fault.InvalidBat, fault.LimitExceeded}} {
		count := auth.MaxBATs + over
		testkit.Want(t, "length", testkit.Err(auth.DecodeBAT(text+strings.Repeat(" ", auth.MaxBATLength+over-len(text)))), want[0])
		testkit.Want(t, "batch", testkit.Err(auth.NewBatch(authKey, count)), want[1])
		testkit.Want(t, "export", testkit.Err(auth.Export(slices.Repeat([]auth.BAT{b}, count))), want[1])
		testkit.Want(t, "import", testkit.Err(auth.Import(strings.Repeat(testkit.Must(auth.Export([]auth.BAT{b})), count), authKeys)), want[1])
	}
	testkit.Want(t, "empty batch", testkit.Err(auth.NewBatch(authKey, 0)), fault.LimitExceeded)
	b.Secret = strings.Repeat("s", auth.MaxBATLength)
	testkit.Want(t, "writing what could not be read", testkit.Err(auth.EncodeBAT(b)), fault.InvalidBat)
}

func TestImportReadsPastedBATs(t *testing.T) {
	want := genuineBATs()
	text := testkit.Must(auth.Export(want))
	lines := strings.Split(text, "\n")
	for name, pasted := range map[string]string{
		"as written":      text,
		"wrapped":         "\ufeff> " + testkit.Wrap(text, 72, "\r\n> "),
		"unpadded":        strings.ReplaceAll(text, "=", ""),
		"percent-encoded": url.QueryEscape(text),
		"a JSON list":     testkit.JSON(lines),
		"a JSON string":   testkit.JSON(text),
		"capitalised":     "A" + text[1:],
		"in a message":    fmt.Sprintf("Yours:\n1. %s\n2. %s\n3. `%s` have fun", lines[0], strings.TrimRight(lines[1], "="), lines[2]),
		"twice":           text + "\n" + text,
	} {
		if got, err := auth.Import(pasted, authKeys); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: %d BATs, %v", name, len(got), err)
		}
	}
}

func TestImportKeepsNothingUnverified(t *testing.T) {
	bats := genuineBATs()
	text := testkit.Must(auth.Export(bats))
	bats[2].Secret = bats[0].Secret
	for _, c := range []struct {
		text  string
		keys  []auth.Key
		want  fault.Code
		words string
	}{
		{"hello", authKeys, fault.InvalidBat, "holds no"},
		{text[:len(text)-9], authKeys, fault.InvalidBat, "number 3 is cut off"},
		{text, nil, fault.InvalidBat, "keyset"},
		{text, []auth.Key{{ID: testkit.ID, Key: testkit.Keys[2]}}, fault.InvalidDLEQ, ""},
		{testkit.Must(auth.Export(bats)), authKeys, fault.InvalidDLEQ, ""},
		{testkit.Must(auth.EncodeBAT(bats[0])), authKeys, fault.InvalidDLEQ, "no DLEQ"},
	} {
		got, err := auth.Import(c.text, c.keys)
		if testkit.Want(t, c.words, err, c.want, c.words); len(got) > 0 {
			t.Errorf("%d BATs come with %v", len(got), err)
		}
	}
}

func TestCheckSpent(t *testing.T) {
	bats := genuineBATs()
	reply := func(b auth.BAT, state string) string {
		return `{"state":{"Y":"` + b.Proof().Y() + `","state":"` + state + `"}}`
	}
	testkit.Want(t, "spent", auth.CheckSpent(bats[0], reply(bats[0], "SPENT")), testkit.OK)
	for _, other := range []string{reply(bats[0], "UNSPENT"), reply(bats[1], "SPENT"), `{}`} {
		testkit.Want(t, other, auth.CheckSpent(bats[0], other), fault.InvalidReply)
	}
}

func FuzzBAT(f *testing.F) {
	genuine := genuineBATs()
	f.Add(testkit.Must(auth.Export(genuine[:2])), testkit.JSON(genuine[0]))
	f.Add(testkit.Must(auth.EncodeBAT(genuine[0])), `{}`)
	f.Fuzz(func(t *testing.T, pasted, payload string) {
		for _, text := range []string{pasted, "authA" + base64.StdEncoding.EncodeToString([]byte(payload))} {
			imported, importErr := auth.Import(text, authKeys)
			for _, b := range imported {
				if !slices.ContainsFunc(genuine, func(g auth.BAT) bool { return g.Secret == b.Secret && strings.EqualFold(g.C, b.C) }) {
					t.Fatalf("a forgery is imported: %+v", b)
				}
			}
			b, err := auth.DecodeBAT(text)
			if importErr != nil && fault.CodeOf(importErr) == "" || err != nil && fault.CodeOf(err) != fault.InvalidBat {
				t.Fatalf("an unnamed error: %v, %v", importErr, err)
			}
			if header, encodeErr := auth.EncodeBAT(b); err == nil && encodeErr == nil {
				if b.DLEQ = nil; testkit.Must(auth.DecodeBAT(header)) != b {
					t.Fatalf("%+v is not read back", b)
				}
			}
		}
	})
}
