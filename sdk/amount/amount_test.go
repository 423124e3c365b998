package amount_test

import (
	"fmt"
	"math"
	"testing"

	"nutveil/sdk/amount"
	"nutveil/sdk/codec"
	"nutveil/sdk/fault"
	"nutveil/tests/testkit"
)

func TestAmountsAreExactOrRefused(t *testing.T) {
	for text, want := range map[string]amount.Amount{`0`: 0, `null`: 0, `9007199254740993`: 1<<53 + 1, `"18446744073709551615"`: math.MaxUint64} {
		var got amount.Amount
		if err := codec.Unmarshal([]byte(text), &got); err != nil || got != want || testkit.JSON(got) != fmt.Sprintf(`"%d"`, uint64(want)) {
			t.Errorf("%s: got %d, %v", text, got, err)
		}
	}
	for _, text := range []string{`18446744073709551616`, `-1`, `1.5`, `1e3`, `"NaN"`, `""`, `"+1"`, `" 1"`, `"0x10"`, `"1_0"`, `true`, `[1]`} {
		testkit.Want(t, text, codec.Unmarshal([]byte(text), new(amount.Amount)), fault.InvalidAmount)
	}
}

func TestOverflow(t *testing.T) {
	if sum, err := amount.Sum(1<<63, 1<<63-1); sum != math.MaxUint64 || err != nil {
		t.Errorf("the largest sum: %d, %v", sum, err)
	}
	if product, err := amount.Amount(math.MaxUint64 / 3).Times(3); product != math.MaxUint64 || err != nil {
		t.Errorf("the largest product: %d, %v", product, err)
	}
	testkit.Want(t, "sum", testkit.Err(amount.Sum(1<<63, 1<<63, 1)), fault.InvalidAmount)
	testkit.Want(t, "product", testkit.Err(amount.Amount(1<<63).Times(2)), fault.InvalidAmount)
	testkit.Want(t, "negative count", testkit.Err(amount.Amount(1).Times(-1)), fault.InvalidAmount)
}

func ExampleSum() {
	fmt.Println(amount.Sum(1<<53, 1))
	_, err := amount.Sum(1<<63, 1<<63)
	fmt.Println(fault.CodeOf(err))
	// Output:
	// 9007199254740993 <nil>
	// invalid-amount
}
