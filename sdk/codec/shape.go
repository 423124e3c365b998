package codec

import (
	"encoding"
	"reflect"
	"slices"
	"strings"
	"sync"
)

// shape is what is worked out once for a type, so that reading or writing a value looks nothing up.
type shape struct {
	kind      reflect.Kind
	key, elem *shape
	fields    []field
	// The methods with which the type reads and writes itself.
	readsJSON, readsText, writesText bool
}

type field struct {
	name      string
	index     []int
	omitEmpty bool
	shape     *shape
}

func (f *field) in(v reflect.Value) reflect.Value {
	for _, i := range f.index {
		v = v.Field(i)
	}
	return v
}

var shapes = struct {
	sync.Mutex
	of map[reflect.Type]*shape
}{of: map[reflect.Type]*shape{}}

func shapeOf(t reflect.Type) *shape {
	shapes.Lock()
	defer shapes.Unlock()
	return buildShape(t)
}

func buildShape(t reflect.Type) *shape {
	if s := shapes.of[t]; s != nil {
		return s
	}
	s := &shape{kind: t.Kind()}
	shapes.of[t] = s
	sample := reflect.New(t).Interface()
	_, s.readsJSON = sample.(Unmarshaler)
	_, s.readsText = sample.(encoding.TextUnmarshaler)
	_, s.writesText = sample.(encoding.TextMarshaler)
	switch s.kind {
	case reflect.Map:
		s.key, s.elem = buildShape(t.Key()), buildShape(t.Elem())
	case reflect.Pointer, reflect.Slice:
		s.elem = buildShape(t.Elem())
	case reflect.Struct:
		s.addFields(t, nil)
	}
	return s
}

// addFields flattens embedded structs. Of two fields with one name, the outer one counts.
func (s *shape) addFields(t reflect.Type, path []int) {
	for i := range t.NumField() {
		f, index := t.Field(i), append(slices.Clip(path), i)
		name, option, _ := strings.Cut(f.Tag.Get("json"), ",")
		if f.Anonymous && name == "" && f.Type.Kind() == reflect.Struct {
			s.addFields(f.Type, index)
			continue
		}
		if !f.IsExported() || name == "-" {
			continue
		}
		if name == "" {
			name = f.Name
		}
		if rival := slices.IndexFunc(s.fields, func(f field) bool { return f.name == name }); rival >= 0 {
			if len(s.fields[rival].index) < len(index) {
				continue
			}
			s.fields = slices.Delete(s.fields, rival, rival+1)
		}
		s.fields = append(s.fields, field{name, index, option == "omitempty", buildShape(f.Type)})
	}
}

// field returns the field with the given name, or else the first that differs from it only in case.
func (s *shape) field(name []byte) *field {
	for i := range s.fields {
		if s.fields[i].name == string(name) {
			return &s.fields[i]
		}
	}
	for i := range s.fields {
		if strings.EqualFold(s.fields[i].name, string(name)) {
			return &s.fields[i]
		}
	}
	return nil
}
