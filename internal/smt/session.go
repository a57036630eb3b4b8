package smt

// This file holds a dialogue with one process. Commands wait until a question needs them, and go in one write with it.
// An echo follows each question, to show that the solver read all the commands and had nothing more to say about them.

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"ocasmt/internal/base/budget"
)

const (
	questionCount   = "solver_questions"
	incrementalCVC5 = "(set-option :incremental true)\n"
	// grace is how long a solver may overrun the limit on a question before it is killed.
	grace = 2 * time.Second
)

// ErrOverrun is wrapped by the error of a solver that was killed because it did not keep to the limit on a question.
var ErrOverrun = errors.New("did not stop at the time limit")

var errClosed = errors.New("the session with the solver is closed")

// Config says how a session starts.
type Config struct {
	// Logic is that of set-logic, such as QF_LIA, QF_BV, HORN or ALL. If it is empty, none is set.
	Logic string
	// Models allows Values and Model, and Cores allows Core.
	Models, Cores bool
	// OneShot promises one check-sat and no push between resets, which lets cvc5 simplify more.
	OneShot bool
	// Options has those for each family, such as ":smt.arith.solver 2".
	Options map[Family][]string
}

// preamble is the commands that set a solver up.
func (c Config) preamble(family Family) []byte {
	text := []byte("(set-option :print-success false)\n")
	if c.Models {
		text = append(text, "(set-option :produce-models true)\n"...)
	}
	if c.Cores {
		text = append(text, "(set-option :produce-unsat-cores true)\n(set-option :produce-unsat-assumptions true)\n"...)
	}
	if family == CVC5 {
		text = fmt.Appendf(text, "(set-option :incremental %t)\n", !c.OneShot)
	}
	for _, option := range c.Options[family] {
		text = fmt.Appendf(text, "(set-option %s)\n", option)
	}
	if c.Logic != "" {
		text = fmt.Appendf(text, "(set-logic %s)\n", c.Logic)
	}
	return text
}

// Session is a series of commands and questions to one process, which starts at the first question.
// After an error the process is gone, and every question has that error until Reset.
// A session is for one goroutine at a time, and must be closed.
type Session struct {
	// Limit, if it is positive, is the time that each later check-sat may take. Z3 and cvc5 then answer
	// Unknown, and the session goes on. A solver that does not is killed, and the error wraps ErrOverrun.
	Limit time.Duration

	solver    *Solver
	config    Config
	process   *process
	pending   []byte
	err       error
	exchanges int
	questions int
	// assumed says that the last check-sat had assumptions.
	assumed bool
}

// Open returns a session in which nothing is declared.
func (s *Solver) Open(config Config) *Session { return &Session{solver: s, config: config} }

// Close ends the process. It may be called more than once.
func (s *Session) Close() { s.fail(errClosed) }

func (s *Session) fail(err error) {
	if s.process != nil {
		s.process.stop()
	}
	s.process, s.pending, s.err = nil, nil, err
}

// Reset forgets all the commands, and any error. It keeps the process, if there is one.
func (s *Session) Reset() {
	s.pending, s.err = nil, nil
	if s.process != nil {
		s.pending = append([]byte("(reset)\n"), s.config.preamble(s.process.family)...)
	}
}

// Questions is how many check-sats have been asked.
func (s *Session) Questions() int { return s.questions }

// Send adds whole commands that have no reply. A fault in them is the error of the next question.
func (s *Session) Send(commands string) { s.pending = append(append(s.pending, commands...), '\n') }

// Sendf is Send with a format.
func (s *Session) Sendf(format string, args ...any) { s.Send(fmt.Sprintf(format, args...)) }

// Check asks whether the assertions can hold, together with the assumptions, which are Boolean constants or their negations.
func (s *Session) Check(meter *budget.Meter, assumptions ...string) (Answer, error) {
	if len(assumptions) == 0 {
		return s.CheckWith(meter, "(check-sat)")
	}
	return s.CheckWith(meter, "(check-sat-assuming ("+strings.Join(assumptions, " ")+"))")
}

// CheckWith is Check by another command, such as Z3's check-sat-using.
func (s *Session) CheckWith(meter *budget.Meter, command string) (Answer, error) {
	if err := s.start(meter); err != nil {
		return Unknown, err
	}
	ctx := meter.Context()
	if s.Limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, s.Limit+grace, ErrOverrun)
		defer cancel()
		command = limited(s.process.family, command, s.Limit)
	}
	s.count(meter)
	s.assumed = strings.Contains(command, "(check-sat-assuming")
	reply, err := s.ask(ctx, meter, command, false)
	if err != nil {
		return Unknown, err
	}
	return Answer(reply.Atom), nil
}

// limited sets a time limit for one command. Z3 would otherwise apply it to push as well, and report an error there.
func limited(family Family, command string, limit time.Duration) string {
	milliseconds := min(max(limit.Milliseconds(), 1), math.MaxInt32)
	switch family {
	case Z3:
		return fmt.Sprintf("(set-option :timeout %d)\n%s\n(set-option :timeout 4294967295)", milliseconds, command)
	case CVC5:
		return fmt.Sprintf("(set-option :tlimit-per %d)\n%s\n(set-option :tlimit-per 0)", milliseconds, command)
	}
	return command
}

func (s *Session) count(meter *budget.Meter) {
	s.questions++
	meter.Count(questionCount, 1)
}

// start makes sure that there is a process.
func (s *Session) start(meter *budget.Meter) error {
	if s.err != nil || s.process != nil {
		return s.err
	}
	p, err := s.solver.start(meter)
	if err != nil {
		return s.reject(meter, err)
	}
	s.process, s.pending = p, append(s.config.preamble(p.family), s.pending...)
	return nil
}

// reject ends the session because of what the solver did.
func (s *Session) reject(meter *budget.Meter, err error) error {
	s.fail(s.solver.blame(meter, err))
	return s.err
}

// mark adds an echo, and returns its text.
func (s *Session) mark() string {
	s.exchanges++
	marker := fmt.Sprint("end-", s.exchanges)
	s.Send(`(echo "` + marker + `")`)
	return marker
}

// flush sends the pending commands, and has read take the replies.
func (s *Session) flush(ctx context.Context, meter *budget.Meter, last bool, read func(*reader) error) error {
	commands := s.pending
	s.pending = nil
	if err := s.process.exchange(ctx, commands, last, read); err != nil {
		return s.reject(meter, err)
	}
	return nil
}

// ask sends a command whose reply is a list if wantList is set, and else an answer.
func (s *Session) ask(ctx context.Context, meter *budget.Meter, command string, wantList bool) (Expr, error) {
	s.Send(command)
	marker := s.mark()
	var reply Expr
	err := s.flush(ctx, meter, false, func(r *reader) (err error) {
		if wantList {
			r.left += mostDataBytes
		}
		reply, err = r.reply()
		switch {
		case err != nil:
			return err
		case reply.IsList != wantList:
			return unexpected(reply.String())
		}
		return r.expect(marker, reply)
	})
	if err != nil {
		return Expr{}, err
	}
	return reply, nil
}
