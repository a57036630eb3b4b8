// Package explain writes evidence: for people as paragraphs with runs, and for programs as JSON.
package explain

import (
	"slices"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/analysis/pathfind"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/trace"
	"ocasmt/internal/text/source"
	"ocasmt/oca"
	"ocasmt/solver"
)

const (
	// lineWidth is the width at which sentences are broken.
	lineWidth = 96
	// formulaWidth is the length past which a formula is cut short.
	formulaWidth = 80
	// configWidth is the width past which a configuration is not spelt out, where the reader can tell which one it is.
	configWidth = 120
)

// Here ends a remark in a run that is about the configuration before it.
const Here = "here"

// Paragraph is a few sentences, with formulas between backquotes, and the run that they speak of, which may be empty.
type Paragraph struct {
	// Depth counts the lists of reasons that the paragraph is in.
	Depth int
	Text  string
	Run   trace.Run
}

// Paragraphs tells the evidence from the outermost operator in.
func Paragraphs(m *oca.Model, e *solver.Evidence) []Paragraph {
	if e.Counter == nil {
		return []Paragraph{{Text: Missing(e.Missing)}}
	}
	var told []Paragraph
	var tell func(e *solver.Evidence, opening string, depth int)
	tell = func(e *solver.Evidence, opening string, depth int) {
		run := trace.Run{From: system.Config{State: e.State, Counter: e.Counter}, Path: blocks(e.Path), Loop: blocks(e.Loop), Marks: marks(m, e)}
		text := opening + claim(e)
		// Operands without temporal operators need no paragraph of their own.
		var facts []string
		rest := slices.DeleteFunc(slices.Clone(e.Because), func(because *solver.Evidence) bool {
			plain := because.Reason == "" && because.Missing == ""
			if plain {
				facts = append(facts, claim(because))
			}
			return plain
		})
		if len(facts) > 0 && e.Reason == "" {
			text, facts = text+": "+strings.Join(facts, " and "), nil
		}
		if text += "."; e.Missing != "" {
			text += " " + Missing(e.Missing)
		}
		told = append(told, Paragraph{depth, text, run})
		told = append(told, servingRuns(e, depth+1)...)
		opening = "There, "
		if len(rest)+len(facts) > 0 && len(e.Path)+len(e.Loop) > 0 {
			opening = arrival(m, e)
		}
		if len(facts) > 0 {
			if opening += strings.Join(facts, " and "); len(rest) != 1 {
				told, opening = append(told, Paragraph{Depth: depth, Text: opening + "."}), "There, "
			} else {
				opening += ", and "
			}
		}
		if len(rest) > 1 {
			depth++
		}
		for i, because := range rest {
			switch {
			case !e.Parts:
			case len(rest) == 1:
				opening = "The only way: "
			case i == 0:
				opening = "One way: "
			default:
				opening = "Another: "
			}
			tell(because, opening, depth)
		}
	}
	tell(e, departure(m, e), 0)
	return told
}

// servingRuns tells the runs of a true UE. Of a family it has the first and the last.
func servingRuns(e *solver.Evidence, depth int) (told []Paragraph) {
	tell := func(text string, path []solver.Block) {
		told = append(told, Paragraph{depth, text, trace.Run{From: system.Config{State: e.State, Counter: e.Counter}, Path: blocks(path)}})
	}
	for _, run := range e.Serving {
		tell(run.Reason+".", run.Path)
		if run.Growth != nil {
			tell("From each to the next the counts change by the same amounts, up to this one for depth "+run.Serves[0].Last.String()+".", run.Last())
		}
	}
	return told
}

// marks says where the loop of e meets each fairness constraint.
func marks(m *oca.Model, e *solver.Evidence) []trace.Mark {
	var all []trace.Mark
	for _, meeting := range e.Fair {
		constraint := m.Fairness[meeting.Constraint]
		mark := trace.Mark{Block: meeting.Block, Step: meeting.Step, Round: meeting.Round, Text: "fair: " + short(constraint.Often) + " holds " + Here}
		if meeting.Vacuous {
			mark = trace.Mark{Text: "fair: " + short(constraint.If) + " never holds in the loop, so " + short(constraint.Often) + " need not"}
		}
		all = append(all, mark)
	}
	return all
}

// short returns a formula between backquotes, cut short if it is long.
func short(f *formula.Formula) string {
	text := []rune(f.String())
	if len(text) > formulaWidth {
		text = append(text[:formulaWidth-1], '…')
	}
	return "`" + string(text) + "`"
}

// departure opens the first sentence.
func departure(m *oca.Model, e *solver.Evidence) string {
	config := trace.Config(m, system.Config{State: e.State, Counter: e.Counter})
	oneStart := len(m.Inits) == 1 && m.Inits[0].Value != nil && (m.Symbolic == nil || m.Symbolic.InitialOmitted() == "")
	switch long := source.Width(config) > configWidth; {
	case config == "()" || long && oneStart:
		return "At the start, "
	case long && e.Holds && len(e.Path)+len(e.Loop)+len(e.Because) == 0 && e.Bound == nil:
		return "In the first initial configuration, "
	}
	return "In " + config + ", "
}

// arrival opens the sentence that follows the run of e.
func arrival(m *oca.Model, e *solver.Evidence) string {
	config := trace.Config(m, system.Config{State: e.Because[0].State, Counter: e.Because[0].Counter})
	switch unnamed := config == "()" || source.Width(config) > configWidth; {
	case unnamed && len(e.Loop) > 0:
		return "For instance where the loop begins, "
	case unnamed:
		return "After that, "
	case len(e.Loop) > 0:
		return "For instance in " + config + ", "
	}
	return "In " + config + ", "
}

func claim(e *solver.Evidence) string {
	if e.Formula == nil {
		return e.Reason
	}
	f, holds := e.Formula, e.Holds
	for f.Op == formula.Not && !e.IsLinear {
		f, holds = f.Left, !holds
	}
	text := short(f) + " fails"
	if holds {
		text = short(f) + " holds"
	}
	if e.Reason != "" {
		text += ": " + e.Reason
	}
	return text
}

// Missing says that evidence was not found, and why.
func Missing(why string) string {
	return "The evidence is incomplete (" + why + "), but the verdict stands."
}

func blocks(list []solver.Block) []pathfind.Block {
	converted := make([]pathfind.Block, len(list))
	for i, b := range list {
		converted[i] = pathfind.Block(b)
	}
	return converted
}

// Text returns the evidence as indented lines.
func Text(m *oca.Model, e *solver.Evidence) string {
	var text strings.Builder
	text.WriteString("  why:\n")
	for _, p := range Paragraphs(m, e) {
		indent := strings.Repeat("  ", 2+p.Depth)
		for _, line := range wrap(p.Text, lineWidth-len(indent)) {
			text.WriteString(indent + line + "\n")
		}
		for _, line := range trace.Lines(m, p.Run) {
			text.WriteString(indent + "    " + line + "\n")
		}
	}
	return text.String()
}

// wrap breaks text at spaces, but not inside a formula or an equation.
func wrap(text string, width int) []string {
	var words []string
	for word := range strings.SplitSeq(text, " ") {
		if last := len(words) - 1; last >= 0 && (strings.Count(words[last], "`")%2 == 1 || word == "=" || strings.HasSuffix(words[last], " =")) {
			words[last] += " " + word
		} else {
			words = append(words, word)
		}
	}
	lines := []string{words[0]}
	for _, word := range words[1:] {
		if last := &lines[len(lines)-1]; source.Width(*last)+1+source.Width(word) <= width {
			*last += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
