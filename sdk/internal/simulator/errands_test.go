//go:build !js

package simulator

import (
	"slices"

	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/machine"
)

// runErrands is that of js/src/wallet/loop.ts.
func (r *runner) runErrands() {
	errands, grace, turn := r.out.Errands, r.out.Grace, r.turn
	ends, left := make([]machine.Ended, len(errands)), len(errands)
	runners := make([]*runner, len(errands))
	for i, errand := range errands {
		runners[i] = &runner{tab: r.tab, spansMints: errand.Mint == "", done: func(out machine.Output) {
			if ends[i] = (machine.Ended{Result: out.Result, Failure: out.Failure, Operation: out.Operation}); out.Pending != "" {
				ends[i].Pending = out.Operation
			}
			if left--; left == 0 && r.turn == turn {
				r.resume(&machine.Event{Kind: machine.Returned, Ended: ends})
			} else if out.Failure == nil && grace > 0 {
				r.after(grace, r.unlessOvertaken(func() {
					r.seen["too slow"]++
					stopAll(runners, tooSlow)
				}))
			}
		}}
		if errand.Mint != "" {
			runners[i].tab = r.at(errand.Mint)
		}
	}
	r.errands = runners
	for i, inner := range runners {
		// The first step of one may be the page's last.
		if r.turn == turn {
			inner.runners = append(inner.runners, inner)
			inner.advance(machine.Input{Task: errands[i].Task})
		}
	}
}

// stopErrands has each end like any other, so that the machine learns what they have left pending.
func (r *runner) stopErrands(reason *books.Failure) {
	if r.stopped = reason; r.errands != nil {
		stopAll(r.errands, reason)
		return
	}
	r.resume(&machine.Event{Kind: machine.Returned, Ended: slices.Repeat([]machine.Ended{{Failure: reason}}, len(r.out.Errands))})
}

func stopAll(runners []*runner, reason *books.Failure) {
	for _, r := range runners {
		r.stop(reason)
	}
}
