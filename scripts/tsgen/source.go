package main

import (
	"errors"
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/packages"
)

// source is what the Go code says: the calls, and the comments of types and fields by position.
type source struct {
	calls []call
	files *token.FileSet
	docs  map[token.Pos]string
}

type call struct {
	name         string
	args, result types.Type
}

func load(pattern string) (*source, error) {
	roots, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedImports | packages.NeedDeps | packages.NeedModule}, pattern)
	if err != nil {
		return nil, err
	}
	// Our own packages are read from source, for their comments and all of their constants.
	paths := []string{pattern}
	for p := range packages.Postorder(roots) {
		if p.Module != nil && p.Module.Main {
			paths = append(paths, p.PkgPath)
		}
	}
	own, err := packages.Load(&packages.Config{Mode: packages.LoadSyntax}, paths...)
	if err != nil {
		return nil, err
	}
	if packages.PrintErrors(own) > 0 {
		return nil, errors.New("the Go code does not compile")
	}
	s := &source{files: own[0].Fset, docs: map[token.Pos]string{}}
	for _, p := range own {
		for _, file := range p.Syntax {
			ast.Inspect(file, s.noteDocs)
		}
		if p.PkgPath == roots[0].PkgPath {
			s.calls, err = readTable(p)
		}
	}
	return s, err
}

func (s *source) noteDocs(node ast.Node) bool {
	switch n := node.(type) {
	case *ast.GenDecl:
		for _, spec := range n.Specs {
			if t, ok := spec.(*ast.TypeSpec); ok {
				s.docs[t.Name.Pos()] = t.Doc.Text()
				if !n.Lparen.IsValid() {
					s.docs[t.Name.Pos()] = n.Doc.Text()
				}
			}
		}
	case *ast.Field:
		if len(n.Names) > 0 {
			s.docs[n.Names[0].Pos()] = n.Doc.Text() + n.Comment.Text()
		}
	}
	return true
}

func readTable(p *packages.Package) (calls []call, err error) {
	for _, variable := range p.TypesInfo.InitOrder {
		table, ok := variable.Rhs.(*ast.CompositeLit)
		if !ok || variable.Lhs[0].Name() != "calls" {
			continue
		}
		for _, line := range table.Elts {
			c, ok := readLine(p.TypesInfo, line.(*ast.KeyValueExpr))
			if !ok {
				return nil, fmt.Errorf(`%s: a line of the table must read "name": handle(function)`, p.Fset.Position(line.Pos()))
			}
			calls = append(calls, c)
		}
		return calls, nil
	}
	return nil, errors.New(p.PkgPath + " has no table named calls")
}

func readLine(info *types.Info, line *ast.KeyValueExpr) (call, bool) {
	name := info.Types[line.Key].Value
	wrapped, ok := line.Value.(*ast.CallExpr)
	if !ok || name == nil {
		return call{}, false
	}
	handle, _ := wrapped.Fun.(*ast.Ident)
	both := info.Instances[handle].TypeArgs
	if both.Len() != 2 {
		return call{}, false
	}
	return call{constant.StringVal(name), both.At(0), both.At(1)}, true
}
