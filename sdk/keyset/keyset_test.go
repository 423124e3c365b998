package keyset_test

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"maps"
	"strings"
	"testing"

	"nutveil/sdk/amount"
	"nutveil/sdk/fault"
	"nutveil/sdk/keyset"
	"nutveil/tests/testkit"
)

func parseKeys(k keyset.Keyset, public keyset.Keys) error {
	return testkit.Err(keyset.ParseKeys(`{"keysets":[{"id":"other"},{"id":"`+k.ID+`","keys":`+testkit.JSON(public)+`}]}`, k))
}

func parseList(list keyset.List) (keyset.List, error) {
	return keyset.ParseList(`{"keysets":` + testkit.JSON(list) + `}`)
}

func TestKeysMustDeriveTheirID(t *testing.T) {
	public := keyset.Keys{10: testkit.Keys[1], 2: testkit.Keys[2]}
	v01 := func(terms string) string { return "01" + testkit.Digest("2:"+public[2]+",10:"+public[10]+terms) }
	old := sha256.Sum256([]byte(public[2] + public[10]))
	full := keyset.Keyset{ID: v01("|unit:sat|input_fee_ppk:100|final_expiry:5"), Unit: "sat", FeePPK: 100, FinalExpiry: 5}
	for _, k := range []keyset.Keyset{
		full,
		{ID: v01("|unit:usd"), Unit: "usd"},
		{ID: v01("|unit:sat|final_expiry:0"), Unit: "sat"},
		{ID: base64.StdEncoding.EncodeToString(old[:])[:12]},
	} {
		testkit.Want(t, k.ID, parseKeys(k, public), testkit.OK)
		testkit.Want(t, "another key for "+k.ID, parseKeys(k, keyset.Keys{10: testkit.Keys[4], 2: public[2]}), fault.InvalidKeyset)
	}
	for _, k := range []keyset.Keyset{
		{ID: full.ID, Unit: "usd", FeePPK: 100, FinalExpiry: 5}, {ID: full.ID, Unit: "sat", FinalExpiry: 5}, {ID: full.ID, Unit: "sat", FeePPK: 100},
	} {
		testkit.Want(t, "other terms", parseKeys(k, public), fault.InvalidKeyset)
	}
	capitals := maps.Clone(testkit.Keys)
	capitals[1] = strings.ToUpper(capitals[1])
	testkit.Want(t, "version 00", parseKeys(keyset.Keyset{ID: testkit.ID}, capitals), testkit.OK)
	testkit.Want(t, "version 00, other keys", parseKeys(keyset.Keyset{ID: testkit.ID}, public), fault.InvalidKeyset)
	testkit.Want(t, "left out", testkit.Err(keyset.ParseKeys(`{"keysets":[]}`, full)), fault.InvalidReply)
}

func TestKeysMustBePoints(t *testing.T) {
	for name, public := range map[string]keyset.Keys{
		"none": {}, "amount 0": {0: testkit.Keys[1]}, "short": {1: "02"}, "prefix": {1: "04" + testkit.Keys[1][2:]},
		"off the curve": {1: fmt.Sprintf("02%064x", 5)}, "beyond the field": {1: "02" + strings.Repeat("f", 64)},
	} {
		testkit.Want(t, name, public.Check(), fault.InvalidKeyset)
	}
}

func TestLimits(t *testing.T) {
	for over, want := range [][3]fault.Code{{}, {fault.InvalidKeyset, fault.LimitExceeded, fault.InvalidReply}} {
		public, list := keyset.Keys{}, keyset.List{}
		for i := range keyset.MaxKeys + over {
			public[amount.Amount(i+1)] = testkit.Keys[1]
		}
		for i := range keyset.MaxKeysets + over {
			list = append(list, keyset.Keyset{ID: fmt.Sprintf("%016x", i)})
		}
		testkit.Want(t, "keys", public.Check(), want[0])
		testkit.Want(t, "keysets", testkit.Err(parseList(list)), want[1])
		testkit.Want(t, "fee", testkit.Err(parseList(keyset.List{{ID: testkit.ID, FeePPK: keyset.MaxFeePPK + uint64(over)}})), want[2])
	}
}

func TestParseList(t *testing.T) {
	list, err := parseList(keyset.List{{ID: "02" + testkit.Digest("future")}, {ID: "../../v1/swap"}, {ID: testkit.ID, Unit: "SAT"}})
	if err != nil || len(list) != 1 || list[0].Unit != "sat" {
		t.Errorf("got %v, %v", list, err)
	}
	entry := `{"id":"` + testkit.ID + `"}`
	for _, reply := range []string{`{}`, `{"keysets":{}}`, `{"keysets":[{"input_fee_ppk":-1}]}`, `{"keysets":` + testkit.List(entry, 2) + `}`} {
		testkit.Want(t, reply, testkit.Err(keyset.ParseList(reply)), fault.InvalidReply)
	}
}

func TestActive(t *testing.T) {
	newer := "01" + testkit.Digest("newer")
	list := keyset.List{
		{ID: "0000000000000001", Unit: "sat"},
		{ID: "0000000000000002", Unit: "usd", Active: true},
		{ID: "0000000000000003", Unit: "sat", Active: true, FeePPK: 100},
		{ID: newer, Unit: "sat", Active: true, FeePPK: 100},
		{ID: "0000000000000004", Unit: "sat", Active: true, FinalExpiry: 50},
	}
	for now, want := range map[int64]string{49: "0000000000000004", 50: newer} {
		if got, err := list.Active("sat", now); got.ID != want {
			t.Errorf("at %d: got %s, %v", now, got.ID, err)
		}
	}
	testkit.Want(t, "another unit", testkit.Err(list.Active("eur", 0)), fault.Unsupported, "eur")
}

func TestShortIDs(t *testing.T) {
	rotated := "01" + testkit.Digest("rotated")
	short, list := keyset.ShortID(rotated), keyset.List{{ID: testkit.ID, Active: true}, {ID: rotated}}
	if got, err := list.Find(short); len(short) != 16 || got.ID != rotated {
		t.Errorf("%s finds %s, %v", short, got.ID, err)
	}
	testkit.Want(t, "too short", testkit.Err(list.Find(short[:14])), fault.UnknownKeyset)
	list = append(list, keyset.Keyset{ID: short + strings.Repeat("0", 50)})
	testkit.Want(t, "ambiguous", testkit.Err(list.Find(short)), fault.InvalidToken, "ambiguous")
	testkit.Want(t, "in full", testkit.Err(list.Find(rotated)), testkit.OK)
}

func TestIDsThatWouldShareSecrets(t *testing.T) {
	const first, second, modulus = "https://a.example", "https://b.example", 1<<31 - 1
	v00, v01 := func(n uint64) string { return fmt.Sprintf("%016x", n) }, "01"+testkit.Digest("id")
	old := base64.StdEncoding.EncodeToString(binary.BigEndian.AppendUint64([]byte{0}, 7+3*modulus))
	owners := map[string]string{v00(7): first, v01: first}
	for _, c := range []struct {
		id, mint string
		want     fault.Code
	}{
		{v00(7), first, testkit.OK},
		{v00(8), second, testkit.OK},
		{v01[:16] + strings.Repeat("0", 50), second, testkit.OK},
		{v00(7), second, fault.KeysetCollision},
		{v01, second, fault.KeysetCollision},
		{v00(7 + modulus), second, fault.KeysetCollision},
		{v00(7 + modulus), first, fault.KeysetCollision},
		{old, second, fault.KeysetCollision},
	} {
		testkit.Want(t, c.id+" at "+c.mint, keyset.CheckOwner(c.id, c.mint, owners), c.want)
	}
}

func ExampleParseList() {
	list, _ := keyset.ParseList(`{"keysets": [
		{"id": "I2yN+iRYfkzT", "unit": "sat", "active": false},
		{"id": "009a1f293253e41e", "unit": "sat", "active": true, "input_fee_ppk": 100}]}`)
	active, _ := list.Active("sat", 1_800_000_000)
	fmt.Println(keyset.Path(active.ID), keyset.Path(list[0].ID))
	fmt.Println("10 inputs cost", keyset.Fee(10*active.FeePPK), "and 11 cost", keyset.Fee(11*active.FeePPK))
	// Output:
	// /v1/keys/009a1f293253e41e /v1/keys/I2yN-iRYfkzT
	// 10 inputs cost 1 and 11 cost 2
}
