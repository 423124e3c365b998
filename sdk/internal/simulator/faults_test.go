//go:build !js

package simulator

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// edit replaces text in one file of the machine.
type edit struct{ file, old, new string }

// knownFaults each cost users money once. They show that the simulation can fail.
var knownFaults = map[string][]edit{
	"F1, a request is given up while a copy may land": {
		{"outcome.go", "if r.Unanswered > 0 {\n\t\treturn s.startVoid(e)", "if r.Unanswered < 0 {\n\t\treturn s.startVoid(e)"},
	},
	"F3, the mint's bounds are not learnt": {
		{"bounds.go", "if !isRefusal || r.Excess == nil {", "if true || !isRefusal {"},
	},
	"F5, a payment starts after its quote has lapsed": {
		{"op_melt.go", "if e.Quote.Expiry <= 0 {", "if true {"},
		{"exchange.go", "paymentPatience, s.deadlineOf(e)", "paymentPatience, 0"},
	},
	"F6, two used BATs make a token spent": {
		{"refusal.go", "t.Resends < maxResends {", "t.Resends < 1 {"},
		{"refusal.go", "if refusal.ofUsedBAT() {\n\t\treturn refusal", "if refusal.ofUsedBAT() {\n\t\treturn s.afterDead(e, r, errTokenSpent)"},
	},
}

func TestKnownFaultsAreFound(t *testing.T) {
	if os.Getenv("SOAK") == "" {
		t.Skip("This compiles the machine once for each fault, so only `make soak` runs it.")
	}
	for name, edits := range knownFaults {
		t.Run(name, func(t *testing.T) {
			run := exec.Command("go", "test", "-overlay", overlay(t, edits), "-run", "TestSimulation", "-timeout=1h", ".")
			run.Env = append(os.Environ(), "SEED=1", "OPERATIONS=50000", "ALL=")
			output, _ := run.CombinedOutput()
			found := regexp.MustCompile(`after \d+ operations: .{1,100}`).Find(output)
			if found == nil || strings.Contains(string(found), "panic") {
				t.Fatalf("not found:\n%s", output)
			}
			t.Logf("found %s", found)
		})
	}
}

// overlay writes the edited files, and returns the file that tells the compiler of them.
func overlay(t *testing.T, edits []edit) string {
	folder, replaced := t.TempDir(), map[string]string{}
	for _, e := range edits {
		original := must(filepath.Abs(filepath.Join("..", "machine", e.file)))
		from := original
		if replaced[original] != "" {
			from = replaced[original]
		}
		text := string(must(os.ReadFile(from)))
		if strings.Count(text, e.old) != 1 {
			t.Fatalf("%s does not hold %q just once", e.file, e.old)
		}
		replaced[original] = filepath.Join(folder, e.file)
		must(0, os.WriteFile(replaced[original], []byte(strings.Replace(text, e.old, e.new, 1)), 0o600))
	}
	path := filepath.Join(folder, "overlay.json")
	must(0, os.WriteFile(path, []byte(toJSON(object{"Replace": replaced})), 0o600))
	return path
}
