package cashume

import (
	"strings"
	"testing"

	"nutveil/sdk/fault"
	"nutveil/tests/testkit"
)

const point = "0279be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798"

func fileOf(proofs string) string {
	return testkit.JSON(map[string]string{
		"cashu.mnemonic":        "not JSON, and not read",
		"cashu.mints":           `[{"url":"https://mint.example","keys":[],"keysets":[{"id":"00ad268c4d1f5826","unit":"sat"}]}]`,
		"cashu.dexie.db.proofs": strings.ReplaceAll(proofs, "…", `"id":"00ad268c4d1f5826","C":"`+point+`"`),
	})
}

func TestAmountsAreExactAndOddExtrasDoNoHarm(t *testing.T) {
	b, err := Read(fileOf(`[{…,"secret":"a","amount":9007199254740993,"dleq":[],"witness":{"signatures":[]}},{…,"secret":"b","amount":"4","reserved":true}]`))
	testkit.Want(t, "the file", err, testkit.OK)
	if len(b.Proofs) != 1 || b.Proofs[0].Amount != 9007199254740993 || len(b.Reserved) != 1 || b.Reserved[0].Amount != 4 {
		t.Errorf("read %+v", b)
	}
	if want := (Claim{"00ad268c4d1f5826", "https://mint.example", "sat"}); len(b.Keysets) != 1 || b.Keysets[0] != want {
		t.Errorf("the keysets are %+v", b.Keysets)
	}
}

func TestRefusals(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		code fault.Code
	}{
		"an overflow":     {fileOf(`[{…,"secret":"a","amount":18446744073709551615},{…,"secret":"b","amount":1}]`), fault.InvalidBackup},
		"no secret":       {fileOf(`[{…,"amount":1}]`), fault.InvalidBackup},
		"deep nesting":    {fileOf(strings.Repeat("[", 100_000)), fault.InvalidBackup},
		"too many values": {fileOf("[" + strings.Repeat("{},", maxValues) + "{}]"), fault.LimitExceeded},
	} {
		_, err := Read(c.text)
		testkit.Want(t, name, err, c.code)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(fileOf(`[{…,"secret":"a","amount":1}]`))
	f.Add(`{"cashu.proofs":[],"cashu.historyTokens":[{"status":"pending","amount":1,"token":"cashuA"}],"cashu.P2PKKeys":"[{}]"}`)
	f.Fuzz(func(t *testing.T, text string) {
		b, err := Read(text)
		if code := fault.CodeOf(err); err != nil && code != fault.InvalidBackup && code != fault.LimitExceeded {
			t.Fatalf("unnamed error %v", err)
		}
		for _, p := range append(b.Proofs, b.Reserved...) {
			if p.Amount == 0 || p.Secret == "" || len(p.C) != len(point) {
				t.Fatalf("took the proof %+v", p)
			}
		}
	})
}
