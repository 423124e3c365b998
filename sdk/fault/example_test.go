package fault_test

import (
	"fmt"
	"io"

	"nutveil/sdk/fault"
)

func ExampleCodeOf() {
	err := fault.New(fault.InvalidToken, "The token is cut off.")
	fmt.Printf("%q %q\n", fault.CodeOf(fmt.Errorf("receiving: %w", err)), fault.CodeOf(io.EOF))
	// Output: "invalid-token" ""
}
