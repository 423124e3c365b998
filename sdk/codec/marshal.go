package codec

import (
	"encoding"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Marshal returns value as JSON, with the keys of maps in order.
func Marshal(value any) ([]byte, error) {
	var w writer
	w.writeAny(reflect.ValueOf(value))
	return w.data, w.err
}

type writer struct {
	data []byte
	err  error
}

func (w *writer) put(text string) { w.data = append(w.data, text...) }

// separate writes a comma, unless an array or object has just begun.
func (w *writer) separate() {
	if last := w.data[len(w.data)-1]; last != '[' && last != '{' {
		w.put(",")
	}
}

func (w *writer) key(name string) {
	w.separate()
	w.text(name)
	w.put(":")
}

func (w *writer) writeAny(v reflect.Value) {
	if v.IsValid() {
		w.write(v, shapeOf(v.Type()))
	} else {
		w.put("null")
	}
}

func (w *writer) write(v reflect.Value, as *shape) {
	switch kind := as.kind; {
	case as.writesText || kind == reflect.String:
		w.text(w.textOf(v, as))
	case kind == reflect.Bool:
		w.put(strconv.FormatBool(v.Bool()))
	case kind == reflect.Int || kind == reflect.Int32 || kind == reflect.Int64:
		w.data = strconv.AppendInt(w.data, v.Int(), 10)
	case kind == reflect.Uint64:
		w.data = strconv.AppendUint(w.data, v.Uint(), 10)
	case kind == reflect.Interface:
		w.writeAny(v.Elem())
	case as.elem != nil && v.IsNil():
		w.put("null")
	case kind == reflect.Pointer:
		w.write(v.Elem(), as.elem)
	case kind == reflect.Slice:
		w.put("[")
		for i := range v.Len() {
			w.separate()
			w.write(v.Index(i), as.elem)
		}
		w.put("]")
	case kind == reflect.Map:
		w.writeMap(v, as)
	case kind == reflect.Struct:
		w.writeStruct(v, as)
	default:
		w.err = ErrUnsupported
	}
}

func (w *writer) textOf(v reflect.Value, as *shape) string {
	if !as.writesText {
		return v.String()
	}
	text, err := v.Interface().(encoding.TextMarshaler).MarshalText()
	if err != nil {
		w.err = err
	}
	return string(text)
}

func (w *writer) writeStruct(v reflect.Value, as *shape) {
	w.put("{")
	for i := range as.fields {
		f := &as.fields[i]
		if value := f.in(v); !f.omitEmpty || !isEmpty(value) {
			w.key(f.name)
			w.write(value, f.shape)
		}
	}
	w.put("}")
}

func isEmpty(v reflect.Value) bool {
	switch v.Kind() {
	case reflect.String, reflect.Slice, reflect.Map:
		return v.Len() == 0
	case reflect.Struct:
		return false
	}
	return v.IsZero()
}

func (w *writer) writeMap(v reflect.Value, as *shape) {
	names, values := make([]string, 0, v.Len()), make(map[string]reflect.Value, v.Len())
	for entry := v.MapRange(); entry.Next(); {
		name := w.textOf(entry.Key(), as.key)
		names, values[name] = append(names, name), entry.Value()
	}
	slices.Sort(names)
	w.put("{")
	for _, name := range names {
		w.key(name)
		w.write(values[name], as.elem)
	}
	w.put("}")
}

// text escapes what encoding/json escapes, which includes what is unsafe in HTML and JavaScript.
func (w *writer) text(s string) {
	const digits = "0123456789abcdef"
	w.put(`"`)
	for {
		n := plainLength(s)
		if w.put(s[:n]); n == len(s) {
			break
		}
		r, size := utf8.DecodeRuneInString(s[n:])
		switch short := strings.IndexByte(shortEscaped, s[n]); {
		case short >= 0:
			w.data = append(w.data, '\\', shortEscapes[short])
		case size == 1 || r == '\u2028' || r == '\u2029':
			w.data = append(w.data, '\\', 'u', digits[r>>12], digits[r>>8&15], digits[r>>4&15], digits[r&15])
		default:
			w.put(s[n : n+size])
		}
		s = s[n+size:]
	}
	w.put(`"`)
}
