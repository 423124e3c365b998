// Package vectors gives tests the public test vectors in the folder that VECTORS_DIR names.
package vectors

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

// Read returns one vector file, or skips the test and says why.
func Read(t testing.TB, name string) string {
	t.Helper()
	dir := os.Getenv("VECTORS_DIR")
	if dir == "" {
		t.Skip("VECTORS_DIR is not set, so the public vectors are not checked")
	}
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// Find returns the first group of every match of pattern. It fails the test unless there are
// exactly want matches, so that a change in a file's layout cannot leave a test checking nothing.
func Find(t testing.TB, text, pattern string, want int) []string {
	t.Helper()
	var found []string
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		found = append(found, match[1])
	}
	if len(found) != want {
		t.Fatalf("%s matches %d times in the vectors, want %d", pattern, len(found), want)
	}
	return found
}
