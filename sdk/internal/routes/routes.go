// Package routes lists the requests that a wallet makes to a mint.
package routes

// Route is one kind of request. A last segment of "id" stands for any id.
type Route struct{ Method, Path string }

// TopUp is the operation that obtains BATs.
const TopUp = "topUp"

var (
	swap       = Route{"POST", "/v1/swap"}
	checkState = Route{"POST", "/v1/checkstate"}
	restore    = Route{"POST", "/v1/restore"}
	keysets    = Route{"GET", "/v1/keysets"}
	keysOfOne  = Route{"GET", "/v1/keys/id"}
)

// OfOperation lists every request that an operation can make, its recovery included.
var OfOperation = map[string][]Route{
	"mint":       {{"POST", "/v1/mint/quote/bolt11"}, {"GET", "/v1/mint/quote/bolt11/id"}, {"POST", "/v1/mint/bolt11"}, checkState, restore, keysets, keysOfOne},
	"melt":       {{"POST", "/v1/melt/quote/bolt11"}, {"GET", "/v1/melt/quote/bolt11/id"}, {"POST", "/v1/melt/bolt11"}, swap, checkState, restore, keysets, keysOfOne},
	"send":       {swap, checkState, restore, keysets, keysOfOne},
	"receive":    {swap, checkState, restore, keysets, keysOfOne},
	"restore":    {restore, checkState, keysets, keysOfOne},
	"checkState": {checkState},
	TopUp:        {{"GET", "/v1/auth/blind/keys"}, {"POST", "/v1/auth/blind/mint"}},
}
