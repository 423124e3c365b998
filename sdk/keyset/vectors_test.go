package keyset_test

import (
	"regexp"
	"strconv"
	"strings"
	"testing"

	"nutveil/sdk/codec"
	"nutveil/sdk/fault"
	"nutveil/sdk/internal/vectors"
	"nutveil/sdk/keyset"
	"nutveil/tests/testkit"
)

const jsonBlock = "(?s)```json\n(.*?)```"

func TestKeyVectors(t *testing.T) {
	want := []fault.Code{fault.InvalidKeyset, fault.InvalidKeyset, testkit.OK, testkit.OK}
	for i, block := range vectors.Find(t, vectors.Read(t, "nut01.md"), jsonBlock, len(want)) {
		var public keyset.Keys
		if err := codec.Unmarshal([]byte(block), &public); err != nil || len(public) != strings.Count(block, ":") {
			t.Fatalf("keyset %d: %d keys, %v", i, len(public), err)
		}
		testkit.Want(t, "keyset "+strconv.Itoa(i), public.Check(), want[i])
	}
}

func TestIDVectors(t *testing.T) {
	for _, vector := range vectors.Find(t, vectors.Read(t, "nut02.md"), "(?s)(Keyset id: .*?```json.*?```)", 5) {
		stated := func(name string) string {
			if match := regexp.MustCompile(name + ": `(\\w+)`").FindStringSubmatch(vector); match != nil {
				return match[1]
			}
			return "null"
		}
		id := stated("Keyset id")
		list := testkit.Must(keyset.ParseList(`{"keysets":[{"id":"` + id + `","unit":"` + stated("Unit") +
			`","input_fee_ppk":` + stated("Input fee ppk") + `,"final_expiry":` + stated("Final expiry") + `}]}`))
		reply := `{"keysets":[{"id":"` + id + `","keys":` + vectors.Find(t, vector, jsonBlock, 1)[0] + `}]}`
		testkit.Want(t, id, testkit.Err(keyset.ParseKeys(reply, list[0])), testkit.OK)
	}
}
