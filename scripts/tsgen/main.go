// Command tsgen writes js/src/core/calls.ts from the table of calls in wasm/bridge. With -check it
// fails if that file is stale. It runs at the root of the repository.
//
// Types read as encoding/json writes them:
//
//   - A named type keeps its name. Where two packages use one name, each gets its package in front.
//   - An embedded struct is extended. A field with omitempty or omitzero is optional.
//   - A pointer may be null. A slice or map may not, so a result must not leave one nil.
//   - A type that reads or writes itself as text is a string, and as JSON is unknown.
//   - A string type is the union of the constants that its package declares.
//   - A field's tag `ts:"Partial<Quote>"` replaces its type, where less will do than Go's type says.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
)

const target = "js/src/core/calls.ts"

func main() {
	check := flag.Bool("check", false, "fail if "+target+" is stale, and write nothing")
	flag.Parse()
	if err := run(*check); err != nil {
		fmt.Fprintln(os.Stderr, "tsgen:", err)
		os.Exit(1)
	}
}

func run(check bool) error {
	fresh, err := generate("./wasm/bridge")
	if err != nil {
		return err
	}
	if !check {
		return os.WriteFile(target, []byte(fresh), 0o644)
	}
	if stored, _ := os.ReadFile(target); string(stored) != fresh {
		return errors.New(target + " is stale. Run `make generate`")
	}
	return nil
}
