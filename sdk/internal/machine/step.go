package machine

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"math/rand/v2"

	"nutveil/sdk/internal/books"
)

// Lengths of time, in milliseconds.
const (
	second = 1000
	minute = 60 * second
	hour   = 60 * minute
	day    = 24 * hour
)

type step struct {
	Setting
	now int64
	// entropy is for secrets, and random draws from it.
	entropy *rand.ChaCha8
	random  *rand.Rand
	deriver *Deriver
	books   *books.Books
	task    task
	event   *Event
	out     Output
	// draftLinks are the names that will lead to the draft, once that is stored.
	draftLinks []string
	// draftPays is the payment request that the draft settles.
	draftPays *books.Requested
	// draftPayment names the request for single use that the draft pays.
	draftPayment string
}

// suspended is the panic that ends a step at its action. Changes that were not kept are dropped.
type suspended struct{}

// Step runs a task until it has to act. The same input always gives the same output, but for the
// random bytes in a signature. deriver may be nil for LoadKeysets.
func Step(deriver *Deriver, in Input) (out Output) {
	entropy := rand.NewChaCha8(sha256.Sum256([]byte(in.Entropy)))
	s := &step{
		Setting: in.Setting, now: in.Now, deriver: deriver, event: in.Event,
		entropy: entropy, random: rand.New(entropy),
		books: books.Open(in.Setting.Place, in.Records),
	}
	if in.Job != nil {
		s.task.Job = *in.Job
	} else if json.Unmarshal(in.Task, &s.task) != nil {
		return Output{Failure: failureOf(errNoJob)}
	}
	defer func() {
		switch stop := recover().(type) {
		case nil:
		case books.Missing:
			out = Output{Need: stop}
		case books.Damaged:
			out = Output{Failure: failureOf(books.ErrDamaged), Operation: s.task.Entry}
		default:
			panic(stop)
		}
	}()
	s.runJob()
	return s.output()
}

func (s *step) runJob() {
	defer func() {
		stop := recover()
		if _, isSuspended := stop.(suspended); stop != nil && !isSuspended {
			panic(stop)
		}
	}()
	if s.deriver == nil && s.task.Job.LoadKeysets == nil {
		s.out.Failure = failureOf(errNoSeed)
		return
	}
	s.books.RequireUsual()
	result, err := s.task.Job.run(s)
	if err != nil {
		s.out.Failure, s.out.Operation = failureOf(err), cmp.Or(s.task.Entry, s.out.Operation)
	} else {
		s.out.Result = &result
	}
}

func (s *step) output() Output {
	if id := s.task.Entry; id != "" && s.out.Result == nil && s.books.Entry(id).Status == books.Pending {
		s.out.Pending = id
	}
	s.out.Changes = s.books.Changes()
	if s.out.Result == nil && s.out.Failure == nil {
		s.out.Hold, s.out.Task, s.out.Reads = s.task.Hold, encode(s.task), s.books.Likely()
	}
	return s.out
}

// encode cannot fail: a task holds only strings, numbers, lists and structs.
func encode(t task) json.RawMessage {
	text, _ := json.Marshal(t)
	return text
}

func (s *step) suspend(topic string) {
	s.task.Topic = topic
	panic(suspended{})
}

// answer returns the event, once, if it answers topic.
func (s *step) answer(topic string) *Event {
	if s.task.Topic != topic {
		return nil
	}
	s.task.Topic = ""
	return s.event
}

// hold returns once the host holds the lock.
func (s *step) hold(lock string) {
	if s.task.Hold != lock {
		s.task.Hold = lock
		s.suspend("")
	}
}

// wait ends the step. The job must have noted why it will not wait here again.
func (s *step) wait(ms int64) {
	s.out.Wait = ms
	s.suspend("")
}

// send ends the step with a request, after a delay.
func (s *step) send(topic string, call Call, delay int64) {
	if s.task.Origin != byCall {
		delay = max(delay, s.bookRequest())
	}
	call.Background = s.task.Origin == bySchedule
	s.out.Wait, s.out.Send, s.task.AskedAt = delay, &call, s.now+delay
	s.suspend(topic)
}

// run returns what another job gives, which runs as a task of its own.
func (s *step) run(topic string, job Job) (Result, error) {
	switch event := s.answer(topic); {
	case event == nil:
		s.out.Run = encode(task{Job: job, Origin: s.task.Origin})
		s.suspend(topic)
	case event.Failure != nil:
		return Result{}, event.Failure
	case event.Result != nil:
		return *event.Result, nil
	}
	return Result{}, nil
}

// between is uniform from least up to most.
func (s *step) between(least, most int64) int64 { return least + s.random.Int64N(max(most-least, 0)+1) }
