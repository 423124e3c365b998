//go:build !js

package simulator

import (
	"slices"

	"nutveil/sdk/internal/books"
	"nutveil/sdk/internal/machine"
)

var aborted, tooSlow = &books.Failure{Code: "aborted"}, &books.Failure{Code: "timeout"}

// runner is js/src/wallet/loop.ts for one task. Time passes, and so anything can happen, between any two of its steps.
type runner struct {
	*tab
	done  func(machine.Output)
	out   machine.Output
	lock  string
	inner *runner
	// spansMints: it runs in the setting without a mint. errands are those of its last action.
	spansMints bool
	errands    []*runner
	// turn counts its actions, so that the end of one that was given up is ignored.
	turn    int
	hasLeft bool
	// stopped is the reason that its signal gave.
	stopped *books.Failure
	granted func()
}

// maxTurns is more than any task needs, bar following an operation for days.
const maxTurns = 200_000

func (t *tab) start(in machine.Input, done func(machine.Output)) *runner {
	r := &runner{tab: t, done: done}
	r.spansMints = in.Job != nil && (in.Job.Transfer != nil || in.Job.PreviewPay != nil || in.Job.Pay != nil)
	t.runners = append(t.runners, r)
	r.advance(in)
	return r
}

func (r *runner) advance(in machine.Input) {
	r.turn, r.errands = r.turn+1, nil
	r.require(r.turn < maxTurns, "a task does not end: %.300s", in.Task)
	r.out, r.hasLeft = r.step(in, r.out.Reads, r.spansMints), false
	switch {
	case r.out.Task == nil:
		r.end()
		r.done(r.out)
	case r.stopped != nil && r.out.Send != nil:
		r.resume(&machine.Event{Kind: machine.Withheld, Failure: r.stopped})
	case r.stopped != nil:
		r.stop(r.stopped)
	case r.climate.stormy && r.chance(r.climate.crashes):
		r.crash()
	default:
		r.hold(r.out.Hold, r.unlessOvertaken(func() { r.after(r.out.Wait+r.between(0, 5), r.unlessOvertaken(r.act)) }))
	}
}

func (r *runner) unlessOvertaken(work func()) func() {
	turn := r.turn
	return func() {
		if r.turn == turn {
			work()
		}
	}
}

func (r *runner) resume(event *machine.Event) {
	r.advance(machine.Input{Task: r.out.Task, Event: event})
}

func (r *runner) act() {
	turn := r.turn
	resume := func(event *machine.Event) {
		if r.turn == turn {
			r.inner = nil
			r.resume(event)
		}
	}
	switch {
	case r.out.Errands != nil:
		r.runErrands()
	case r.out.Send != nil && r.out.Send.Path == "":
		r.callPayee(*r.out.Send, resume)
	case r.out.Send != nil:
		r.exchange(*r.out.Send, map[string]int{}, resume)
	case r.out.Sign != nil:
		signatures := signAsOutsider(r.out.Sign.Digests)
		r.after(r.between(0, 5*second), func() { resume(&machine.Event{Kind: machine.Returned, Signatures: signatures}) })
	case r.out.Run != nil:
		inner := &runner{tab: r.tab, done: func(out machine.Output) {
			resume(&machine.Event{Kind: machine.Returned, Result: out.Result, Failure: out.Failure})
		}}
		r.inner, r.runners = inner, append(r.runners, inner)
		inner.advance(machine.Input{Task: r.out.Run})
	default:
		resume(nil)
	}
}

// abort is the call's signal.
func (r *runner) abort() { r.stop(aborted) }

func (r *runner) stop(reason *books.Failure) {
	if !slices.Contains(r.runners, r) {
		return
	}
	if inner := r.inner; inner != nil {
		r.inner, inner.done = nil, func(machine.Output) {}
		inner.stop(reason)
	}
	if r.out.Errands != nil {
		r.stopErrands(reason)
		return
	}
	if r.out.Send != nil && r.stopped == nil {
		r.stopped = reason
		r.resume(&machine.Event{Kind: map[bool]machine.Happening{true: machine.Lost, false: machine.Withheld}[r.hasLeft], Failure: reason})
		return
	}
	r.end()
	r.done(machine.Output{Failure: reason, Operation: r.out.Pending, Pending: r.out.Pending})
}

func (r *runner) end() {
	r.turn++
	r.release()
	r.runners = slices.DeleteFunc(r.runners, func(other *runner) bool { return other == r })
}

func (r *runner) hold(lock string, granted func()) {
	if lock == r.lock {
		granted()
		return
	}
	r.release()
	if r.lock, r.granted = lock, granted; lock != "" {
		r.locks[lock] = append(r.locks[lock], r)
	}
	if lock == "" || r.locks[lock][0] == r {
		granted()
	}
}

func (r *runner) release() {
	if r.lock == "" {
		return
	}
	wasHolder := r.locks[r.lock][0] == r
	waiting := slices.DeleteFunc(r.locks[r.lock], func(other *runner) bool { return other == r })
	if r.locks[r.lock] = waiting; wasHolder && len(waiting) > 0 {
		r.after(0, waiting[0].granted)
	}
	r.lock = ""
}
