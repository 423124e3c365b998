//go:build !wasip1

package bridge

import (
	"nutveil/sdk/keyset"
)

type parseKeysetsArgs struct {
	Reply string `json:"reply"`
}

func parseKeysets(a *parseKeysetsArgs) (keyset.List, error) {
	return keyset.ParseList(a.Reply)
}

type activeKeysetArgs struct {
	Keysets keyset.List `json:"keysets"`
	Unit    string      `json:"unit"`
	Now     int64       `json:"now"`
}

func activeKeyset(a *activeKeysetArgs) (keyset.Keyset, error) {
	return a.Keysets.Active(a.Unit, a.Now)
}

type keysPathArgs struct {
	ID string `json:"id"`
}

func keysPath(a *keysPathArgs) (string, error) {
	return keyset.Path(a.ID), nil
}

type parseKeysArgs struct {
	Reply  string        `json:"reply"`
	Keyset keyset.Keyset `json:"keyset"`
}

func parseKeys(a *parseKeysArgs) (keyset.Keys, error) {
	return keyset.ParseKeys(a.Reply, a.Keyset)
}

type checkOwnerArgs struct {
	ID     string            `json:"id"`
	Mint   string            `json:"mint"`
	Owners map[string]string `json:"owners"`
}

func checkOwner(a *checkOwnerArgs) (nothing, error) {
	return nil, keyset.CheckOwner(a.ID, a.Mint, a.Owners)
}
