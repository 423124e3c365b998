package codec_test

import (
	"fmt"

	"nutveil/sdk/codec"
)

func Example() {
	var keyset struct {
		ID     string `json:"id"`
		FeePPK uint64 `json:"input_fee_ppk,omitempty"`
	}
	err := codec.Unmarshal([]byte(`{"id": "009a1f293253e41e", "unit": "sat"}`), &keyset)
	written, _ := codec.Marshal(keyset)
	fmt.Println(string(written), err)
	// Output: {"id":"009a1f293253e41e"} <nil>
}
