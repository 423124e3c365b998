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

func ofQuotes(kind string) (all []Route) {
	for _, method := range []string{"bolt11", "bolt12", "onchain"} {
		quote, use := "/v1/"+kind+"/quote/"+method, "/v1/"+kind+"/"+method
		if all = append(all, Route{"POST", quote}, Route{"GET", quote + "/id"}, Route{"POST", use}); kind == "mint" {
			all = append(all, Route{"POST", quote + "/check"}, Route{"POST", use + "/batch"})
		}
	}
	return all
}

// OfOperation lists every request that an operation can make, its recovery included.
var OfOperation = map[string][]Route{
	"mint":       append(ofQuotes("mint"), checkState, restore, keysets, keysOfOne),
	"melt":       append(ofQuotes("melt"), swap, checkState, restore, keysets, keysOfOne),
	"send":       {swap, checkState, restore, keysets, keysOfOne},
	"receive":    {swap, checkState, restore, keysets, keysOfOne},
	"restore":    {restore, checkState, keysets, keysOfOne},
	"checkState": {checkState},
	TopUp:        {{"GET", "/v1/auth/blind/keys"}, {"POST", "/v1/auth/blind/mint"}},
}
