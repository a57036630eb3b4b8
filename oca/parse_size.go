package oca

// A long file is measured before it is read. One that is too large is then refused before it has taken much memory,
// and the lists of one that is not are allocated once.

import (
	"hash/maphash"
	"strings"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/text/lexer"
	"ocasmt/internal/text/source"
)

// shortFile is the number of lines up to which the size of a model is only guessed. It is far within the limits.
const shortFile = 1 << 16

type modelSize struct{ states, transitions int }

// bytes is about what the parser allocates: a State and an entry of a map for each state, and the Transitions.
func (s modelSize) bytes() int64 { return 140*int64(s.states) + 64*int64(s.transitions) }

// measure counts the states and the transitions from the first words of each line, and leaves other faults to the parser.
func measure(meter *budget.Meter, file *source.File) (modelSize, *source.Error) {
	if lines := strings.Count(file.Text, "\n") + 1; lines <= shortFile {
		return modelSize{lines / 2, lines}, nil
	}
	var (
		size  modelSize
		fault *source.Error
		start int
	)
	s, seed, hashes := lexer.Scanner{File: file}, maphash.MakeSeed(), map[uint64]struct{}{}
	check := func(t lexer.Token, count, limit int, what string) {
		if count > limit && fault == nil {
			fault = file.Errorf(t.Offset, "the model has more than the limit of %d %s", limit, what)
		}
	}
	state := func(t lexer.Token) {
		hashes[maphash.String(seed, t.Text)] = struct{}{}
		size.states = len(hashes)
		check(t, size.states, limits.FileStates, "states")
	}
	declaration := func() {
		switch first := s.Next(); {
		case s.Accept(lexer.Arrow):
			size.transitions++
			check(first, size.transitions, limits.FileTransitions, "transitions")
			state(first)
			state(s.Token)
		case first.Is("state"), first.Is("init"):
			state(s.Token)
		}
	}
	faulty := 0
	for line := range strings.SplitSeq(file.Text, "\n") {
		if meter.Check(); s.Try(start, start+len(line), declaration) != nil {
			faulty++
		}
		if start += len(line) + 1; fault != nil || faulty == maxErrors { // The parser goes no further either.
			break
		}
	}
	return size, fault
}
