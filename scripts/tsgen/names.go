package main

import (
	"fmt"
	"go/types"
	"regexp"
	"slices"
	"strings"
)

// renamed are the types whose Go name says too little without its package.
var renamed = map[string]string{
	"nutveil/sdk/auth.Key":    "AuthKey",
	"nutveil/sdk/keyset.List": "KeysetList",
}

// prefixed are the packages all of whose names say too little.
var prefixed = map[string]string{
	"nutveil/sdk/internal/books":   "Stored",
	"nutveil/sdk/internal/machine": "Step",
	"nutveil/sdk/internal/pasted":  "Pasted",
	"nutveil/sdk/internal/cashume": "CashuMe",
	"nutveil/sdk/internal/creq":    "Creq",
}

// errorCode has constants in many packages and in TypeScript, which lists them all.
const errorCode = "nutveil/sdk/fault.Code"

// reserved are the names that the generated file uses for something else.
var reserved = []string{"Calls", "ErrorCode", "Omit", "Partial", "Pick", "Record"}

// assignNames gives each type a name of its own.
func assignNames(all []*types.Named) (map[*types.Named]string, error) {
	uses := map[string]int{}
	for _, t := range all {
		uses[shortName(t)]++
	}
	names, owners := map[*types.Named]string{}, map[string]*types.Named{}
	for _, t := range all {
		name := shortName(t)
		if uses[name] > 1 || slices.Contains(reserved, name) {
			name = capitalize(t.Obj().Pkg().Name()) + name
		}
		if other := owners[name]; other != nil {
			return nil, fmt.Errorf("%s and %s would both be %s. Rename one", other, t, name)
		}
		names[t], owners[name] = name, t
	}
	return names, nil
}

var initialism = regexp.MustCompile(`[A-Z]+$`)

func shortName(t *types.Named) string {
	if name, ok := renamed[t.String()]; ok {
		return name
	}
	return prefixed[t.Obj().Pkg().Path()] + capitalize(initialism.ReplaceAllStringFunc(t.Obj().Name(), func(letters string) string {
		return capitalize(strings.ToLower(letters))
	}))
}

func capitalize(word string) string { return strings.ToUpper(word[:1]) + word[1:] }
