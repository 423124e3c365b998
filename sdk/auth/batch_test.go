package auth_test

import (
	"fmt"
	"strings"
	"testing"

	"nutveil/sdk/auth"
	"nutveil/sdk/fault"
	"nutveil/tests/testkit"
)

func TestParseKeys(t *testing.T) {
	entry := func(key, more string) string {
		return `{"id":"` + testkit.ID + `","keys":{"1":"` + key + `"}` + more + `}`
	}
	good, other := entry(strings.ToUpper(authKey.Key), ""), entry(testkit.Keys[2], "")
	for _, c := range []struct {
		name, keysets string
		pinned        []auth.Key
		want          fault.Code
	}{
		{"as pinned", `[{"id":"ff"},` + good + `]`, authKeys, testkit.OK},
		{"at the limit", testkit.List(good, 100), nil, testkit.OK},
		{"over the limit", testkit.List(good, 101), nil, fault.LimitExceeded},
		{"not as pinned", "[" + other + "]", authKeys, auth.KeyChanged},
		{"two keys for one id", "[" + good + "," + other + "]", nil, auth.KeyChanged},
		{"not a point", "[" + entry("02", "") + "]", nil, fault.InvalidKeyset},
		{"inactive", "[" + entry(authKey.Key, `,"active":false`) + "]", nil, fault.InvalidReply},
	} {
		got, err := auth.ParseKeys(`{"keysets":`+c.keysets+`}`, c.pinned)
		if testkit.Want(t, c.name, err, c.want); err == nil && got[0] != authKey {
			t.Errorf("%s: got %v", c.name, got)
		}
	}
}

func TestABatchIsKeptOnlyWithEveryDLEQProof(t *testing.T) {
	batch := testkit.Must(auth.NewBatch(authKey, 2))
	if o := batch.Outputs[0]; !strings.Contains(batch.Body, o.Blinded) || strings.Contains(batch.Body, o.Secret) || strings.Contains(batch.Body, o.Factor) {
		t.Errorf("sent %s", batch.Body)
	}
	signatures := testkit.Sign(batch.Outputs)
	signatures[1].DLEQ = nil
	bats, err := batch.Open(`{"signatures":` + testkit.JSON(signatures) + `}`)
	if testkit.Want(t, "one proof missing", err, fault.InvalidDLEQ); len(bats) > 0 {
		t.Errorf("%d BATs are kept", len(bats))
	}
	batch.Key.Key = testkit.Keys[2]
	testkit.Want(t, "signed with another key", testkit.Err(batch.Open(`{"signatures":`+testkit.JSON(testkit.Sign(batch.Outputs))+`}`)), fault.InvalidDLEQ)
}

func ExampleNewBatch() {
	batch, _ := auth.NewBatch(auth.Key{ID: testkit.ID, Key: testkit.Keys[1]}, 3)
	// What a mint answers when batch.Body is posted to auth.MintPath with the login.
	reply := `{"signatures":` + testkit.JSON(testkit.Sign(batch.Outputs)) + `}`
	bats, _ := batch.Open(reply)
	header, _ := auth.EncodeBAT(bats[0])
	fmt.Println(len(bats), header[:5])
	// Output: 3 authA
}
