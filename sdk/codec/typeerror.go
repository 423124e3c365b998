package codec

import (
	"cmp"
	"reflect"
	"strings"
)

// TypeError reports a value that does not fit its Go type. It holds nothing of the data.
type TypeError struct {
	// Field is the path of struct fields that leads to the value, such as "keysets.id".
	Field string
}

func (e *TypeError) Error() string { return "wrong type at " + e.Field }

// declaredPath keeps the steps of encoding/json's path that t declares as JSON fields. That drops
// the Go names of embedded structs, which the writer of the data never sees.
func declaredPath(t reflect.Type, path string) string {
	var kept []string
	for step := range strings.SplitSeq(path, ".") {
		for t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice || t.Kind() == reflect.Array || t.Kind() == reflect.Map {
			t = t.Elem()
		}
		for i := 0; t.Kind() == reflect.Struct && i < t.NumField(); i++ {
			field := t.Field(i)
			name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			if cmp.Or(name, field.Name) == step {
				if t = field.Type; name != "" || !field.Anonymous {
					kept = append(kept, step)
				}
				break
			}
		}
	}
	return strings.Join(kept, ".")
}
