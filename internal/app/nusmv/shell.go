package nusmv

// This file reads the lines of a script or a terminal, and calls their commands.

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"ocasmt/internal/base/limits"
)

// interact runs a script, if one is named, and then reads commands from the terminal until one quits or the input ends.
func (s *session) interact(script string) {
	if script != "" {
		err := s.source(script)
		if errors.Is(err, errQuit) {
			return
		}
		if s.report(err); err != nil && s.isSet("on_failure_script_quits", false) {
			return
		}
	}
	for lines := scanner(s.Stdin); s.ctx.Err() == nil; {
		s.printf("%s > ", s.Name)
		if !lines.Scan() {
			s.report(lines.Err())
			return
		}
		err := s.execute(lines.Text())
		if errors.Is(err, errQuit) {
			return
		}
		s.report(err)
	}
}

// source runs a script as far as its first error.
func (s *session) source(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	lines := scanner(file)
	for number := 1; lines.Scan(); number++ {
		if err := s.execute(lines.Text()); err != nil {
			return fmt.Errorf("%w\naborting 'source %s' at line %d", err, path, number)
		}
	}
	return lines.Err()
}

func scanner(r io.Reader) *bufio.Scanner {
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, limits.FileSize)
	return lines
}

// split returns the words of each command in a line. A semicolon ends a command, and # the line, unless they are in quotes.
func split(line string) (commands [][]string, err error) {
	var (
		words  []string
		word   []rune
		inWord bool
		quote  rune
	)
	for _, c := range strings.TrimPrefix(line, "\uFEFF") + "\n" {
		switch {
		case quote != 0 && c == quote:
			quote = 0
		case quote == 0 && (c == '"' || c == '\''):
			quote, inWord = c, true
		case quote != 0 || !strings.ContainsRune(" \t\r\n;#", c) || c == '#' && inWord:
			word, inWord = append(word, c), true
		default:
			if inWord {
				words, word, inWord = append(words, string(word)), nil, false
			}
			if strings.ContainsRune("\n;#", c) && words != nil {
				commands, words = append(commands, words), nil
			}
			if c == '#' || c == '\n' {
				return commands, nil
			}
		}
	}
	return nil, fmt.Errorf("the quote %c is not closed", quote)
}

func (s *session) execute(line string) error {
	commands, err := split(line)
	for i := 0; i < len(commands) && err == nil; i++ {
		err = s.call(commands[i][0], commands[i][1:])
	}
	return err
}

func (s *session) call(name string, words []string) (err error) {
	c, ok := s.commands()[name]
	if !ok {
		return fmt.Errorf("the command %s is not supported; -h lists those that are", name)
	}
	// Free words may begin with a dash, as in "echo --- done".
	free := slices.IndexFunc(words, func(word string) bool { return !slices.Contains(strings.Fields(c.flags), word) })
	if free < 0 || name != "echo" && name != "set" {
		free = len(words)
	}
	a, err := parse(words[:free], c.flags)
	if a.rest = append(a.rest, words[free:]...); err == nil && len(a.rest) > 0 && !c.free {
		err = fmt.Errorf("the argument %s is not supported", a.rest[0])
	}
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if !a.has("-o") {
		return c.run(a)
	}
	file, err := os.Create(a.values["-o"])
	if err != nil {
		return err
	}
	terminal, buffer := s.Stdout, bufio.NewWriter(file)
	s.Stdout = buffer
	defer func() { s.Stdout = terminal }()
	return errors.Join(c.run(a), buffer.Flush(), file.Close())
}
