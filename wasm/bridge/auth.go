package bridge

import (
	"nutveil/sdk/auth"
	"nutveil/sdk/ecash"
	"nutveil/sdk/wallet"
)

type matchEndpointArgs struct {
	Endpoints  []auth.Endpoint `json:"endpoints"`
	Method     string          `json:"method"`
	Path       string          `json:"path"`
	NoPatterns bool            `json:"noPatterns"`
}

func matchEndpoint(a *matchEndpointArgs) (bool, error) {
	return auth.Match(a.Endpoints, a.Method, a.Path, auth.Matching{NoPatterns: a.NoPatterns})
}

type needsArgs struct {
	Rules  auth.Rules `json:"rules"`
	Method string     `json:"method"`
	Path   string     `json:"path"`
}

type parseAuthKeysArgs struct {
	Reply    string     `json:"reply"`
	AuthKeys []auth.Key `json:"authKeys"`
}

func parseAuthKeys(a *parseAuthKeysArgs) ([]auth.Key, error) {
	return auth.ParseKeys(a.Reply, a.AuthKeys)
}

type newBatchArgs struct {
	AuthKey auth.Key `json:"authKey"`
	Count   int      `json:"count"`
}

// batchRequest is a Batch that still has its body.
type batchRequest struct {
	Key     auth.Key       `json:"key"`
	Outputs []ecash.Output `json:"outputs"`
	Body    string         `json:"body"`
}

func newBatch(a *newBatchArgs) (batchRequest, error) {
	batch, err := auth.NewBatch(a.AuthKey, a.Count)
	return batchRequest{batch.Key, batch.Outputs, batch.Body}, err
}

// pooledBat is a BAT with the name that it is stored under, and its header, so that sending it needs no call.
type pooledBat struct {
	Ref    string   `json:"ref"`
	BAT    auth.BAT `json:"bat"`
	Header string   `json:"header"`
}

func pooled(bats []auth.BAT, err error) ([]pooledBat, error) {
	entries := make([]pooledBat, len(bats))
	for i, b := range bats {
		header, err := auth.EncodeBAT(b)
		if err != nil {
			return nil, err
		}
		entries[i] = pooledBat{wallet.Ref(b.Secret), b, header}
	}
	return entries, err
}

type openBatchArgs struct {
	Batch auth.Batch `json:"batch"`
	Reply string     `json:"reply"`
}

func openBatch(a *openBatchArgs) ([]pooledBat, error) {
	return pooled(a.Batch.Open(a.Reply))
}

type importBatsArgs struct {
	Text     string     `json:"text"`
	AuthKeys []auth.Key `json:"authKeys"`
}

func importBats(a *importBatsArgs) ([]pooledBat, error) {
	return pooled(auth.Import(a.Text, a.AuthKeys))
}

type batArgs struct {
	BAT auth.BAT `json:"bat"`
}

type batsArgs struct {
	BATs []auth.BAT `json:"bats"`
}

func exportBats(a *batsArgs) (string, error) {
	return auth.Export(a.BATs)
}

func encodeBat(a *batArgs) (string, error) {
	return auth.EncodeBAT(a.BAT)
}

func decodeBat(a *textArgs) (auth.BAT, error) {
	return auth.DecodeBAT(a.Text)
}

func batStatesBody(a *batsArgs) (string, error) {
	return auth.CheckStateBody(a.BATs), nil
}

func spendBatBody(a *batArgs) (string, error) {
	return auth.SpendBody(a.BAT), nil
}

type checkBatSpentArgs struct {
	BAT   auth.BAT `json:"bat"`
	Reply string   `json:"reply"`
}

func checkBatSpent(a *checkBatSpentArgs) (nothing, error) {
	return nil, auth.CheckSpent(a.BAT, a.Reply)
}

type challengePathArgs struct {
	Login auth.KeyLogin `json:"login"`
}

func challengePath(a *challengePathArgs) (string, error) {
	return a.Login.ChallengePath(), nil
}

type answerChallengeArgs struct {
	seeded
	Mint  string        `json:"mint"`
	Login auth.KeyLogin `json:"login"`
	Reply string        `json:"reply"`
}

type challengeAnswer struct {
	Body string `json:"body"`
	Path string `json:"path"`
}

func answerChallenge(a *answerChallengeArgs) (challengeAnswer, error) {
	pair, err := a.Seed.keyring.LinkingKey(a.Mint)
	if err != nil {
		return challengeAnswer{}, err
	}
	path, body, err := a.Login.Answer(pair, a.Reply)
	return challengeAnswer{Body: body, Path: path}, err
}

type parseBearerArgs struct {
	Reply string `json:"reply"`
	Now   int64  `json:"now"`
}

func parseBearer(a *parseBearerArgs) (auth.Bearer, error) {
	return auth.ParseBearer(a.Reply, a.Now)
}
