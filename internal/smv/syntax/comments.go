package syntax

// This file is about what stands between tokens: spaces, comments and line markers.

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// lineMarker is what the C preprocessor writes to say where the next line came from.
var lineMarker = regexp.MustCompile(`^#(line)? [0-9]`)

// nextComment returns the offset of the first character from at that is no space, and the comment or marker that starts
// there, if any.
func nextComment(text string, at int) (start int, comment string) {
	rest := strings.TrimLeftFunc(text[at:], isBlank)
	start = len(text) - len(rest)
	switch {
	case strings.HasPrefix(rest, "--"),
		strings.HasPrefix(rest, "#") && (start == 0 || text[start-1] == '\n') && lineMarker.MatchString(rest):
		comment, _, _ = strings.Cut(rest, "\n")
	case strings.HasPrefix(rest, "/--"):
		if inside, _, isClosed := strings.Cut(rest[len("/--"):], "--/"); isClosed {
			comment = rest[:len("/--")+len(inside)+len("--/")]
		}
	}
	return start, comment
}

// skipBlanks returns the offset after the spaces, comments and line markers that text has at an offset.
func skipBlanks(text string, at int) int {
	for {
		start, comment := nextComment(text, at)
		if comment == "" {
			return start
		}
		at = start + len(comment)
	}
}

func isBlank(r rune) bool {
	return unicode.IsSpace(r) || r >= utf8.RuneSelf && unicode.Is(unicode.Cf, r)
}

const hiddenLine = ": this text is not read: a comment goes on to the next line feed, as in NuSMV, " +
	"and the line break before this text is of another kind, such as a lone carriage return"

// hiddenLines returns a note for each comment that goes on into what an editor may show as a line of its own.
func (p *parser) hiddenLines() (notes []string) {
	text := p.file.Text
	if !strings.Contains(text, "\r") {
		return nil
	}
	for next, at := 0, 0; len(notes) < maxErrors; {
		p.meter.Check()
		start, comment := nextComment(text, at)
		switch {
		case start == len(text):
			return notes
		case comment == "":
			at = p.tokens[next].end
			next++
			continue
		}
		at = start + len(comment)
		if hidden := hiddenText(comment); hidden > 0 {
			notes = append(notes, Pos{p.file, start + hidden}.String()+hiddenLine)
		}
	}
	return notes
}

// hiddenText returns the offset in a comment of the first text that would be read if "\r" ended a line, or 0.
func hiddenText(comment string) int {
	if strings.HasPrefix(comment, "/--") {
		return 0
	}
	end := skipBlanks(strings.ReplaceAll(comment, "\r", "\n"), 0)
	if end == len(comment) {
		return 0
	}
	return end
}
