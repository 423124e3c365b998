package main

import (
	"cmp"
	"errors"
	"fmt"
	"go/constant"
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"strings"
)

const header = `// Code generated from wasm/bridge by scripts/tsgen. DO NOT EDIT: run ` + "`make generate`" + `.
// biome-ignore-all format: generated
import type { ErrorCode } from '../errors.js';
`

// A writer turns Go types into TypeScript, and notes each named type that it meets.
type writer struct {
	*source
	met      []*types.Named
	names    map[*types.Named]string
	inResult map[*types.Named]bool
	problems []error
}

func generate(pattern string) (string, error) {
	s, err := load(pattern)
	if err != nil {
		return "", err
	}
	// A first pass finds the types, those of results before the rest. Only then can they be named.
	w := &writer{source: s, inResult: map[*types.Named]bool{}}
	for _, c := range s.calls {
		w.typeOf(c.result)
	}
	w.declarations()
	for _, t := range w.met {
		w.inResult[t] = true
	}
	w.problems = nil
	w.table()
	w.declarations()
	if w.names, err = assignNames(w.met); err != nil || w.problems != nil {
		return "", errors.Join(append(w.problems, err)...)
	}
	slices.SortFunc(w.met, func(a, b *types.Named) int { return cmp.Compare(w.names[a], w.names[b]) })
	return header + w.table() + w.declarations(), nil
}

func (w *writer) table() string {
	text := "\n/** Each call's arguments and result. */\nexport interface Calls {\n"
	for _, c := range w.calls {
		text += fmt.Sprintf("  %s: [%s, %s];\n", key(c.name), w.typeOf(c.args), w.typeOf(c.result))
	}
	return text + "}\n"
}

func (w *writer) declarations() (text string) {
	// Declaring a type may meet more.
	for i := 0; i < len(w.met); i++ {
		text += "\n" + comment(w.docs[w.met[i].Obj().Pos()], "") + w.declare(w.met[i]) + "\n"
	}
	return text
}

func (w *writer) declare(t *types.Named) string {
	s, isStruct := t.Underlying().(*types.Struct)
	if !isStruct {
		return fmt.Sprintf("export type %s = %s;", w.names[t], cmp.Or(w.union(t), w.typeOf(t.Underlying())))
	}
	bases, fields := w.members(s, !w.inResult[t])
	if fields == nil {
		return fmt.Sprintf("export type %s = %s;", w.names[t], cmp.Or(strings.Join(bases, " & "), "object"))
	}
	head := w.names[t]
	if bases != nil {
		head += " extends " + strings.Join(bases, ", ")
	}
	body := ""
	for _, f := range fields {
		body += comment(f.doc, "  ") + "  " + f.text + ";\n"
	}
	return "export interface " + head + " {\n" + body + "}"
}

func (w *writer) typeOf(t types.Type) string {
	t = types.Unalias(t)
	switch t := t.(type) {
	case *types.Named:
		return w.named(t)
	case *types.Basic:
		switch info := t.Info(); {
		case info&types.IsString != 0:
			return "string"
		case info&types.IsBoolean != 0:
			return "boolean"
		case info&(types.IsInteger|types.IsFloat) != 0:
			return "number"
		}
	case *types.Pointer:
		if types.Identical(t.Elem(), types.NewStruct(nil, nil)) {
			return "null"
		}
		return w.typeOf(t.Elem()) + " | null"
	case *types.Slice:
		if types.Identical(t.Elem(), types.Typ[types.Byte]) {
			return "string" // base64
		}
		return listOf(w.typeOf(t.Elem()))
	case *types.Array:
		return listOf(w.typeOf(t.Elem()))
	case *types.Map:
		return "Record<string, " + w.typeOf(t.Elem()) + ">"
	case *types.Interface:
		return "unknown"
	case *types.Struct:
		bases, fields := w.members(t, false)
		var texts []string
		for _, f := range fields {
			texts = append(texts, f.text)
		}
		if texts != nil {
			bases = append(bases, "{ "+strings.Join(texts, "; ")+" }")
		}
		return cmp.Or(strings.Join(bases, " & "), "object")
	}
	w.problems = append(w.problems, fmt.Errorf("JSON cannot hold a %s", t))
	return "never"
}

func (w *writer) named(t *types.Named) string {
	switch {
	case t.String() == errorCode:
		return "ErrorCode"
	case hasMethod(t, "MarshalJSON"), hasMethod(t, "UnmarshalJSON") && !hasMethod(t, "MarshalText"):
		return "unknown"
	case hasMethod(t, "MarshalText"), hasMethod(t, "UnmarshalText"):
		return "string"
	case t.TypeArgs() != nil:
		return w.typeOf(t.Underlying())
	}
	if !slices.Contains(w.met, t) {
		w.met = append(w.met, t)
	}
	return w.names[t]
}

type field struct{ doc, text string }

// members returns the embedded types and the fields of a struct. An optional field that Go only
// reads may also be undefined, or null if it is a pointer.
func (w *writer) members(s *types.Struct, onlyRead bool) (bases []string, fields []field) {
	for i := range s.NumFields() {
		f, tag := s.Field(i), reflect.StructTag(s.Tag(i))
		options := strings.Split(tag.Get("json"), ",")
		name, options := options[0], options[1:]
		target, isPointer := f.Type(), false
		if p, ok := types.Unalias(target).(*types.Pointer); ok {
			target, isPointer = p.Elem(), true
		}
		_, isStruct := target.Underlying().(*types.Struct)
		switch {
		case tag.Get("json") == "-":
		case f.Embedded() && isStruct && name == "" && isPointer:
			bases = append(bases, "Partial<"+w.typeOf(target)+">")
		case f.Embedded() && isStruct && name == "":
			bases = append(bases, w.typeOf(target))
		case f.Exported():
			optional := slices.Contains(options, "omitempty") || slices.Contains(options, "omitzero")
			if !optional || onlyRead {
				target = f.Type()
			}
			text := cmp.Or(tag.Get("ts"), w.typeOf(target))
			if slices.Contains(options, "string") {
				text = "string"
			}
			colon := ": "
			if optional {
				colon = "?: "
			}
			if optional && onlyRead {
				text += " | undefined"
			}
			fields = append(fields, field{w.docs[f.Pos()], key(cmp.Or(name, f.Name())) + colon + text})
		}
	}
	return bases, fields
}

// union lists the string constants of a type in the order of their declaration, or is empty.
func (w *writer) union(t *types.Named) string {
	var constants []*types.Const
	scope := t.Obj().Pkg().Scope()
	for _, name := range scope.Names() {
		if c, ok := scope.Lookup(name).(*types.Const); ok && types.Identical(c.Type(), t) && c.Val().Kind() == constant.String {
			constants = append(constants, c)
		}
	}
	slices.SortFunc(constants, func(a, b *types.Const) int {
		// Files are parsed in parallel, so positions compare only within one.
		p, q := w.files.Position(a.Pos()), w.files.Position(b.Pos())
		return cmp.Or(cmp.Compare(p.Filename, q.Filename), cmp.Compare(p.Offset, q.Offset))
	})
	var values []string
	for _, c := range constants {
		values = append(values, quote(constant.StringVal(c.Val())))
	}
	return strings.Join(values, " | ")
}

func hasMethod(t *types.Named, name string) bool {
	return types.NewMethodSet(types.NewPointer(t)).Lookup(nil, name) != nil
}

func listOf(element string) string {
	if strings.ContainsAny(element, "|&") {
		return "(" + element + ")[]"
	}
	return element + "[]"
}

func key(name string) string {
	if token.IsIdentifier(name) || token.IsKeyword(name) {
		return name
	}
	return quote(name)
}

func quote(text string) string {
	return "'" + strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace(text) + "'"
}

func comment(doc, indent string) string {
	doc = strings.ReplaceAll(strings.TrimSpace(doc), "*/", `*\/`)
	switch {
	case doc == "":
		return ""
	case !strings.Contains(doc, "\n"):
		return indent + "/** " + doc + " */\n"
	}
	return indent + "/**" + strings.ReplaceAll("\n"+doc, "\n", "\n"+indent+" * ") + "\n" + indent + " */\n"
}
