package bridge

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"nutveil/sdk/codec"
	"nutveil/sdk/fault"
	"nutveil/tests/testkit"
)

func TestTypeScriptNamesTheSameCalls(t *testing.T) {
	_, mirror, _ := strings.Cut(string(testkit.Must(os.ReadFile("../../js/src/core/calls.ts"))), "export interface Calls {")
	var named []string
	for _, match := range regexp.MustCompile(`(?m)^  (\w+): \[`).FindAllStringSubmatch(mirror, -1) {
		named = append(named, match[1])
	}
	slices.Sort(named)
	if table := slices.Sorted(maps.Keys(calls)); !slices.Equal(named, table) {
		t.Errorf("calls.ts names\n%v\nand the table\n%v", named, table)
	}
}

func TestEveryCallSucceedsWithStandardJSON(t *testing.T) {
	untried := maps.Clone(calls)
	for _, r := range requests() {
		delete(untried, r.name)
		testkit.Want(t, r.name, testkit.Err(call(t, r.name, r.honest())), testkit.OK)

		var ours, standard args
		if decode([]byte(r.honest()), &ours) != nil || json.Unmarshal([]byte(r.honest()), &standard) != nil || !reflect.DeepEqual(ours, standard) {
			t.Errorf("%s: encoding/json reads the arguments differently", r.name)
		}
		if value, _ := calls[r.name](&ours); string(testkit.Must(codec.Marshal(value))) != testkit.JSON(value) {
			t.Errorf("%s: encoding/json writes the value differently", r.name)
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
		{"blind", `{"counter":-1}`, "Counter"},
		{"quoteKey", `{}`, "seed"},
		{"quoteKey", `{"seed":"` + testkit.Digest("seed") + `z"}`, "seed"},
	} {
		testkit.Want(t, c[0]+": "+c[2], testkit.Err(call(t, c[0], c[1])), fault.InvalidArgument, c[2])
	}
}

func TestAPanicIsReportedWithoutItsValue(t *testing.T) {
	calls["broken"] = func(*args) (any, error) { panic("a secret") }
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
