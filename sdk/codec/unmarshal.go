package codec

import (
	"encoding"
	"reflect"
	"strconv"
)

// Unmarshal reads data into the value that into points to. It stops at the first error, which is
// ErrSyntax, a *TypeError or what a type's own method returned, and may leave the value partly set.
func Unmarshal(data []byte, into any) error {
	v := reflect.ValueOf(into).Elem()
	s := &scanner{data: data}
	s.read(v, shapeOf(v.Type()))
	if s.peek(); s.at < len(data) {
		s.fail(ErrSyntax)
	}
	return s.err
}

func (s *scanner) read(v reflect.Value, as *shape) {
	switch first := s.peek(); {
	case as.readsJSON:
		if value := s.skip(); s.err == nil {
			s.check(v.Addr().Interface().(Unmarshaler).UnmarshalJSON(value))
		}
	case first == 'n':
		// null empties a pointer, slice or map, and leaves anything else as it is.
		if s.skip(); as.elem != nil {
			v.SetZero()
		}
	case as.readsText && first == '"':
		if text := s.text(); s.err == nil {
			s.check(v.Addr().Interface().(encoding.TextUnmarshaler).UnmarshalText(text))
		}
	case as.readsText:
		s.skip()
		s.fail(&TypeError{})
	case as.kind == reflect.String && first == '"':
		v.SetString(string(s.text()))
	case as.kind == reflect.Struct && first == '{':
		s.each('}', func() { s.readField(v, as) })
	case as.kind == reflect.Slice && first == '[':
		s.readSlice(v, as)
	case as.kind == reflect.Map && first == '{':
		s.readMap(v, as)
	case as.kind == reflect.Pointer:
		if v.IsNil() {
			v.Set(reflect.New(v.Type().Elem()))
		}
		s.read(v.Elem(), as.elem)
	case !setLiteral(v, string(s.skip())):
		s.fail(&TypeError{})
	}
}

func (s *scanner) check(err error) {
	if err != nil {
		s.fail(err)
	}
}

func setLiteral(v reflect.Value, literal string) (fits bool) {
	switch v.Kind() {
	case reflect.Bool:
		v.SetBool(literal == "true")
		return literal == "true" || literal == "false"
	case reflect.Int, reflect.Int32, reflect.Int64:
		n, err := strconv.ParseInt(literal, 10, 64)
		v.SetInt(n)
		return err == nil && v.Int() == n
	case reflect.Uint64:
		n, err := strconv.ParseUint(literal, 10, 64)
		v.SetUint(n)
		return err == nil
	}
	return false
}

func (s *scanner) readField(v reflect.Value, as *shape) {
	f := as.field(s.text())
	if s.expect(':'); f == nil {
		s.skip()
		return
	}
	s.read(f.in(v), f.shape)
	if mistyped, ok := s.err.(*TypeError); ok {
		if mistyped.Field != "" {
			mistyped.Field = "." + mistyped.Field
		}
		mistyped.Field = f.name + mistyped.Field
	}
}

func (s *scanner) readSlice(v reflect.Value, as *shape) {
	// Growing first makes even an empty slice differ from a missing one.
	v.SetLen(0)
	v.Grow(1)
	s.each(']', func() {
		n := v.Len()
		v.Grow(1)
		v.SetLen(n + 1)
		s.read(v.Index(n), as.elem)
	})
	if v.Len() == 0 {
		v.SetCap(0)
	}
}

func (s *scanner) readMap(v reflect.Value, as *shape) {
	if v.IsNil() {
		v.Set(reflect.MakeMap(v.Type()))
	}
	key, elem := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
	s.each('}', func() {
		if s.peek() != '"' {
			s.fail(ErrSyntax)
		}
		s.read(key, as.key)
		s.expect(':')
		elem.SetZero()
		s.read(elem, as.elem)
		v.SetMapIndex(key, elem)
	})
}
