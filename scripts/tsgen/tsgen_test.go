package main

import (
	"os"
	"strings"
	"testing"
)

func TestEachKindOfType(t *testing.T) {
	want, err := os.ReadFile("testdata/table/calls.txt")
	if err != nil {
		t.Fatal(err)
	}
	if got, err := generate("./testdata/table"); err != nil || got != header+string(want) {
		t.Errorf("got the error %v and\n%s", err, strings.TrimPrefix(got, header))
	}
}

func TestWhatCannotBeGeneratedIsNamed(t *testing.T) {
	for folder, cause := range map[string]string{"unfit": "JSON cannot hold a chan int", "other": "no table named calls"} {
		if _, err := generate("./testdata/" + folder); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v, want %q", folder, err, cause)
		}
	}
}
