package bridge

import (
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"nutveil/sdk/fault"
	"nutveil/tests/testkit"
)

// The generated types allow null only for pointers, so a result must not hold a nil slice or map.
func TestEveryCallSucceedsWithoutNulls(t *testing.T) {
	untried := maps.Clone(calls)
	for _, r := range requests() {
		delete(untried, r.name)
		value, err := call(t, r.name, r.honest())
		testkit.Want(t, r.name, err, testkit.OK)
		if field := regexp.MustCompile(`"\w+":null`).Find(value); field != nil {
			t.Errorf("%s replies with %s", r.name, field)
		}
	}
	if len(untried) > 0 {
		t.Errorf("add requests for %v", slices.Sorted(maps.Keys(untried)))
	}
}

// Each value within each request in turn is replaced by values of other types and sizes.
func TestOddArgumentsGiveNamedErrors(t *testing.T) {
	odd := []any{nil, -1, "", "18446744073709551615", json.Number("9223372036854775807"), []any{}, []any{object{}}}
	for _, r := range requests() {
		var arguments object
		if err := json.Unmarshal([]byte(r.honest()), &arguments); err != nil {
			t.Fatal(err)
		}
		var vary func(node any)
		vary = func(node any) {
			if list, ok := node.([]any); ok && len(list) > 0 {
				vary(list[0])
			}
			fields, _ := node.(object)
			for _, key := range slices.Sorted(maps.Keys(fields)) {
				kept := fields[key]
				for _, value := range odd {
					fields[key] = value
					_, err := call(t, r.name, testkit.JSON(arguments))
					testkit.Want(t, r.name+" with an odd "+key, err, fault.CodeOf(err))
				}
				fields[key] = kept
				vary(kept)
			}
		}
		vary(arguments)
	}
}

func TestMalformedRequests(t *testing.T) {
	for _, c := range [][3]string{
		{"nothing", `{}`, "no such call"},
		{"blind", ``, "must be an object"},
		{"blind", `[]`, "must be an object"},
		{"blind", `{"x":` + strings.Repeat("[", 1<<20), "must be an object"},
		{"blind", `{"counter":-1}`, "counter"},
		{"quoteKey", `{}`, "seed"},
		{"quoteKey", `{"seed":"` + testkit.Digest("seed") + `z"}`, "seed"},
	} {
		testkit.Want(t, c[0]+": "+c[2], testkit.Err(call(t, c[0], c[1])), fault.InvalidArgument, c[2])
	}
}

func TestAPanicIsReportedWithoutItsValue(t *testing.T) {
	calls["broken"] = func([]byte) (any, error) { panic("a secret") }
	defer delete(calls, "broken")
	if reply := string(Call([]byte("broken\n{}"))); !strings.Contains(reply, `"code":"internal"`) || strings.Contains(reply, "secret") {
		t.Errorf("got %s", reply)
	}
}

func TestKeyringsAreBoundedAndKeptApart(t *testing.T) {
	seen := map[string]bool{}
	for i := range 4 * maxKeyrings {
		pair, _ := call(t, "quoteKey", `{"seed":"`+strings.Repeat(testkit.Digest(i%(2*maxKeyrings)), 2)+`"}`)
		seen[string(pair)] = true
	}
	if len(seen) != 2*maxKeyrings || len(keyrings) > maxKeyrings {
		t.Errorf("%d keys from %d seeds, and %d keyrings kept", len(seen), 2*maxKeyrings, len(keyrings))
	}
}

func ExampleCall() {
	fmt.Printf("%s\n", Call([]byte("quotePath\n"+`{"kind": "mint", "id": "a/b"}`)))
	// Output: {"value":"/v1/mint/quote/bolt11/a%2Fb"}
}
