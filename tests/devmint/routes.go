package devmint

import "strings"

type handler func(*Mint, *request) (any, error)

type route struct {
	method, path string // a path that ends in a slash takes an id after it
	handle       handler
	served       func(*settings) bool // nil means always
}

func withSockets(s *settings) bool      { return s.WebSocket }
func withBatches(s *settings) bool      { return s.Batch > 0 }
func withBlindAuth(s *settings) bool    { return s.blindAuth }
func withExternalBATs(s *settings) bool { return s.blindAuth && s.externalBATs }
func withLinkingKey(s *settings) bool   { return s.KeyLogin == linkingKey }
func withSchnorrOAuth(s *settings) bool { return s.KeyLogin == schnorrOAuth }

var routes = []route{
	{"GET", "/v1/info", (*Mint).info, nil},
	{"GET", "/v1/keys", getKeys(forEcash), nil},
	{"GET", "/v1/keys/", getKeys(forEcash), nil},
	{"GET", "/v1/keysets", getKeysets(forEcash), nil},
	{"POST", "/v1/swap", (*Mint).swap, nil},
	{"POST", "/v1/checkstate", (*Mint).checkState, nil},
	{"POST", "/v1/restore", (*Mint).restore, nil},
	{"GET", "/v1/ws", (*Mint).acceptSocket, withSockets},

	{"GET", "/v1/auth/blind/keys", getKeys(forAuth), withBlindAuth},
	{"GET", "/v1/auth/blind/keys/", getKeys(forAuth), withBlindAuth},
	{"GET", "/v1/auth/blind/keysets", getKeysets(forAuth), withBlindAuth},
	{"POST", "/v1/auth/blind/mint", (*Mint).mintBATs, withBlindAuth},
	{"POST", "/v1/auth/blind/checkstate", (*Mint).checkBATs, withExternalBATs},
	{"POST", "/v1/auth/blind/spend", (*Mint).spendBAT, withExternalBATs},

	{"GET", "/v1/auth/challenge", (*Mint).linkingChallenge, withLinkingKey},
	{"POST", "/v1/auth", (*Mint).linkingAnswer, withLinkingKey},
	{"GET", "/oauth/authorize/challenge", (*Mint).oauthChallenge, withSchnorrOAuth},
	{"POST", "/v1/oauth/authorize", (*Mint).oauthAnswer, withSchnorrOAuth},
}

// methodRoutes has the routes of each payment method.
var methodRoutes = map[string][]route{bolt11: routesOf(bolt11), bolt12: routesOf(bolt12), onchain: routesOf(onchain)}

func routesOf(method string) []route {
	return []route{
		{"POST", "/v1/mint/quote/" + method, (*Mint).createMintQuote, nil},
		{"GET", "/v1/mint/quote/" + method + "/", (*Mint).getMintQuote, nil},
		{"POST", "/v1/mint/" + method, (*Mint).mint, nil},
		{"POST", "/v1/mint/quote/" + method + "/check", (*Mint).checkBatch, withBatches},
		{"POST", "/v1/mint/" + method + "/batch", (*Mint).mintBatch, withBatches},
		{"POST", "/v1/melt/quote/" + method, (*Mint).createMeltQuote, nil},
		{"GET", "/v1/melt/quote/" + method + "/", (*Mint).getMeltQuote, nil},
		{"POST", "/v1/melt/" + method, (*Mint).melt, nil},
	}
}

func (m *Mint) dispatch(r *request) (any, error) {
	if handle := r.match(routes); handle != nil {
		return handle(m, r)
	}
	for _, method := range r.settings.Methods {
		if handle := r.match(methodRoutes[method]); handle != nil {
			r.via = method
			return handle(m, r)
		}
	}
	return nil, errNotFound
}

// match also notes the id in the path.
func (r *request) match(candidates []route) handler {
	for _, candidate := range candidates {
		id, below := strings.CutPrefix(r.path, candidate.path)
		matches := below && (id != "") == strings.HasSuffix(candidate.path, "/")
		if matches && candidate.method == r.Method && (candidate.served == nil || candidate.served(r.settings)) {
			r.id = id
			return candidate.handle
		}
	}
	return nil
}
