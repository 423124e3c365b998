package machine

import (
	"nutveil/sdk/internal/books"
)

// A job that spans mints runs in a setting without one, and has its errands run at each. It stores
// nothing: what moves money is an entry at one mint, which ends by itself.

type errand struct {
	mint string
	job  Job
}

// across runs errands at once, and returns how each has ended. With grace, it waits no longer than
// that after the first success, so that a slow mint holds up no other.
func (s *step) across(topic string, errands []errand, grace int64) []Ended {
	if len(errands) == 0 {
		return nil
	}
	if event := s.answer(topic); event != nil && len(event.Ended) == len(errands) {
		return event.Ended
	}
	for _, e := range errands {
		s.out.Errands = append(s.out.Errands, Errand{e.mint, encode(task{Job: e.job})})
	}
	s.out.Grace = grace
	s.suspend(topic)
	return nil
}

// at runs one errand.
func (s *step) at(topic, mint string, job Job) (Result, error) {
	return s.adopt(s.across(topic, []errand{{mint, job}}, 0)[0])
}

// adopt makes an errand's failure the task's own.
func (s *step) adopt(end Ended) (Result, error) {
	if end.Failure == nil {
		return *end.Result, nil
	}
	s.out.Operation, s.out.Pending = end.Operation, end.Pending
	return Result{}, end.Failure
}

// stopped returns the failure of a call that was aborted or closed while its errands ran.
func stopped(ends []Ended) *books.Failure {
	for _, end := range ends {
		if end.Failure != nil && hasCode(end.Failure, codeAborted, "closed") {
			return end.Failure
		}
	}
	return nil
}
