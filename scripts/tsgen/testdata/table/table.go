package table

import (
	"encoding/json"

	"nutveil/scripts/tsgen/testdata/other"
	"nutveil/sdk/amount"
	"nutveil/sdk/codec"
	"nutveil/sdk/fault"
)

func handle[A, R any](func(*A) (R, error)) any { return nil }

var calls = map[string]any{
	"look":  handle(func(*lookArgs) ([]item, error) { return nil, nil }),
	"check": handle(func(*struct{ Of other.Item }) (*struct{}, error) { return nil, nil }),
}

type lookArgs struct {
	base
	Limit *int       `json:"limit,omitempty"`
	Part  other.Item `json:"part" ts:"Partial<OtherItem>"`
}

type base struct {
	ID string `json:"id"` // as the mint gave it
}

// item has a field of each kind.
// Its comment has two lines.
type item struct {
	*base
	Named    record                   `json:"named"`
	Amounts  map[amount.Amount][]bool `json:"amounts"`
	Sum      amount.Amount            `json:"sum,omitzero"`
	Next     *item                    `json:"next,omitempty"`
	Slots    []*other.Item            `json:"slots"`
	Bytes    []byte                   `json:"bytes"`
	Pair     [2]float64               `json:"pair"`
	Big      uint64                   `json:"big-number,string"`
	Raw      codec.Raw                `json:"raw"`
	Standard json.RawMessage          `json:"standard"`
	Any      any                      `json:"any"`
	Code     fault.Code               `json:"code"`
	Page     page[string]             `json:"page"`
	Skipped  func()                   `json:"-"`
	Untagged bool
	hidden   int
}

type record map[string]int

type page[T any] struct {
	Items []T `json:"items"`
}
