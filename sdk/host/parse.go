package host

import "nutveil/sdk/internal/pasted"

// Pasted is the result of Parse.
type Pasted = pasted.Item

// Parse names what a pasted text is.
func Parse(text string) (Pasted, error) { return pasted.Parse(text) }
