//go:build !js

package simulator

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"nutveil/sdk/keys"
)

const operationsPerRun = 100

// play is one run. It returns what went wrong, if anything.
func play(seed uint64) (w *world, failure string) {
	w = newWorld(seed)
	defer func() {
		switch stop := recover().(type) {
		case nil:
		case violation:
			failure = string(stop)
		default:
			stack := make([]byte, 3000)
			failure = fmt.Sprintf("panic: %v\n%s", stop, stack[:runtime.Stack(stack, false)])
		}
	}()
	keyring := must(keys.NewKeyring(fmt.Appendf(nil, "seed number %20d", seed)))
	for _, name := range map[bool][]string{false: {"A"}, true: {"A", "B"}}[w.climate.twins] {
		p := w.newProfile(name, keyring)
		if w.profiles = append(w.profiles, p); w.climate.wrongClocks {
			p.clockError = pick[int64](w, 2*hour, -2*hour)
		}
		for _, d := range p.wallets {
			d.devices = append(d.devices, d)
		}
		for index := range 3 {
			p.openPage(index)
		}
	}
	for w.operations < operationsPerRun {
		w.pass(w.between(0, pick[int64](w, 300, 3*second, 3*second, 2*minute)))
		if w.chance(0.01) {
			w.pass(w.between(hour, 2*day))
		}
		if w.chance(0.12) {
			w.changeWeather()
		}
		if t := pick(w, pick(w, pick(w, w.profiles...).wallets...).tabs...); !t.dead {
			t.operate()
		}
		w.considerBackup()
	}
	w.pass(w.between(0, 5*second))
	w.calm()
	w.audit(keyring)
	w.auditBackup(keyring)
	return w, ""
}

func setting(t *testing.T, name string, otherwise int) int {
	n, err := strconv.Atoi(cmp.Or(os.Getenv(name), strconv.Itoa(otherwise)))
	if err != nil || n < 1 {
		t.Fatalf("%s must be a whole number from 1", name)
	}
	return n
}

// everything is what a simulation must have met to count for anything.
var everything = []string{
	"mint done", "send done", "send reclaimed", "send failed", "receive done", "melt done", "melt failed", "renew done", "restore",
	"stage voiding", "stage elsewhere", "stage lapsed", "crash", "aborted", "lost", "late", "reply lost", "repeated",
	"repeated late", "rotation", "bounds", "forgotten quote", "used BAT", "login-required", "clock",
	"locked send", "refund", "refund lost the race", "preimage", "unlocked", "offline claimed", "lure refused", "token-locked",
	"paid amountless", "paid offer", "paid address", "paid lightning-address", "lie refused", "outage",
	"receipt", "paid again", "closed", "revived", "stage batched",
	"payee slow", "payee reply lost", "payee-refused", "request paid", "fetch paid", "undelivered reclaimed", "settled", "invalid-payment",
	"transfer arrived", "transfer failed", "paid whole", "paid in parts", "paid after transfers", "paid in ecash", "too slow",
	"stuck for days", "paid in calm", "imported payment done", "imported payment failed",
}

func TestSimulation(t *testing.T) {
	first, runs := setting(t, "SEED", 1), (setting(t, "OPERATIONS", 5000)+operationsPerRun-1)/operationsPerRun
	defer debug.SetGCPercent(debug.SetGCPercent(1000))
	traceLines, pastFailures := setting(t, "TRACE", 30), os.Getenv("ALL") != ""
	worlds := make([]map[string]int, runs)
	var next, failed atomic.Int64
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			for i := int(next.Add(1)) - 1; i < runs && (failed.Load() == 0 || pastFailures); i = int(next.Add(1)) - 1 {
				w, failure := play(uint64(first + i))
				if worlds[i] = w.seen; failure != "" {
					failed.Add(1)
					t.Errorf("SEED=%d, after %d operations: %s\n%s\n…\n%s", first+i, i*operationsPerRun+w.operations, failure,
						strings.Join(w.trace[:len(w.sites)], "\n"), strings.Join(w.trace[max(len(w.trace)-traceLines, len(w.sites)):], "\n"))
				}
			}
		})
	}
	workers.Wait()
	seen := map[string]int{}
	for _, counts := range worlds {
		for name, count := range counts {
			seen[name] += count
		}
	}
	t.Logf("%d operations in %d runs: %s", runs*operationsPerRun, runs, toJSON(seen))
	for _, name := range everything {
		if seen[name] == 0 && runs >= 40 && !t.Failed() {
			t.Errorf("no run met %q", name)
		}
	}
}

func TestOneSeedGivesOneRun(t *testing.T) {
	one, _ := play(3)
	other, _ := play(3)
	if len(one.trace) < operationsPerRun || !slices.Equal(one.trace, other.trace) {
		t.Errorf("two runs of one seed differ, with %d and %d events", len(one.trace), len(other.trace))
	}
}
