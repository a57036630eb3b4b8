// Package explain writes evidence: for people as paragraphs with runs, and for programs as JSON.
package explain

import (
	"cmp"
	"math/big"
	"slices"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/analysis/pathfind"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/trace"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/check"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts/traces"
	"ocasmt/oca"
	"ocasmt/solver"
)

const (
	// configWidth is the width past which a configuration is not spelt out, where the reader can tell which one it is.
	configWidth = 120
)

// Paragraph is a few sentences, with formulas between backquotes, and the run that they speak of, if there is one.
type Paragraph struct {
	// Depth counts the lists of reasons that the paragraph is in.
	Depth int
	Text  string
	// Run is that of a .oca model, and Story that of an SMV model.
	Run   trace.Run
	Story *traces.Story
}

// narrator tells the evidence of one result.
type narrator struct {
	meter *budget.Meter
	check.Result
	told []Paragraph
}

// Paragraphs tells the evidence from the outermost operator in.
func Paragraphs(meter *budget.Meter, r check.Result) []Paragraph {
	n := &narrator{meter: meter, Result: r}
	switch e := r.Evidence; {
	case e != nil && e.Counter == nil:
		return []Paragraph{{Text: Missing(e.Missing)}}
	case r.Spec != nil && r.Runs == nil && r.NoTrace != nil:
		return []Paragraph{{Text: Missing(r.NoTrace.Error())}}
	case n.tellCounterexample():
	case e != nil:
		n.tell(e, n.departure(e), 0, nil)
	}
	if r.NoTrace != nil {
		n.told = append(n.told, Paragraph{Text: "Variables that the spec does not read are left out: " + r.NoTrace.Error() + "."})
	}
	return n.told
}

// tell adds the paragraphs for e, which speaks of the end of a run of so many steps. That is nil until one has been told.
func (n *narrator) tell(e *solver.Evidence, opening string, depth int, after *big.Int) {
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
	text += "."
	if e.Missing != "" {
		text += " " + Missing(e.Missing)
	}
	n.told = append(n.told, n.withRun(Paragraph{Depth: depth, Text: text}, e, after))
	n.tellServing(e, depth+1, after)
	opening = "There, "
	if hasRun(e) {
		after = new(big.Int).Add(cmp.Or(after, new(big.Int)), check.StepsOf(e.Path))
		if len(e.Because) > 0 {
			opening = n.arrival(e)
		}
	}
	if len(facts) > 0 {
		opening += strings.Join(facts, " and ")
		if len(rest) == 1 {
			opening += ", and "
		} else {
			n.told, opening = append(n.told, Paragraph{Depth: depth, Text: opening + "."}), "There, "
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
		n.tell(because, opening, depth, after)
	}
}

func hasRun(e *solver.Evidence) bool { return len(e.Path)+len(e.Loop) > 0 }

// withRun gives a paragraph the run of e.
func (n *narrator) withRun(p Paragraph, e *solver.Evidence, after *big.Int) Paragraph {
	switch {
	case !hasRun(e):
	case n.Runs == nil:
		p.Run = trace.Run{From: configOf(e), Path: blocks(e.Path), Loop: blocks(e.Loop), Marks: marks(n.Automaton, e)}
	default:
		p.Story = n.story(n.Runs.Of[e].Run, after)
	}
	return p
}

func configOf(e *solver.Evidence) system.Config {
	return system.Config{State: e.State, Counter: e.Counter}
}

// tellServing tells the runs of a true UE. Of a family it has the first and the last.
func (n *narrator) tellServing(e *solver.Evidence, depth int, after *big.Int) {
	count := 0
	tell := func(text string, path []solver.Block) {
		p := Paragraph{Depth: depth, Text: text}
		if n.Runs == nil {
			p.Run = trace.Run{From: configOf(e), Path: blocks(path)}
		} else {
			p.Story = n.story(n.Runs.Of[e].Serving[count], after)
		}
		n.told, count = append(n.told, p), count+1
	}
	for _, run := range e.Serving {
		tell(run.Reason+".", run.Path)
		if run.Growth != nil {
			tell("From each to the next the counts change by the same amounts, up to this one for depth "+run.Serves[0].Last.String()+".", run.Last())
		}
	}
}

// marks says where the loop of e meets each fairness constraint.
func marks(m *oca.Model, e *solver.Evidence) []trace.Mark {
	var all []trace.Mark
	for _, meeting := range e.Fair {
		constraint := m.Fairness[meeting.Constraint]
		mark := trace.Mark{Block: meeting.Block, Step: meeting.Step, Round: meeting.Round, Text: "fair: " + traces.Quoted(constraint.Often) + " holds here"}
		if meeting.Vacuous {
			mark = trace.Mark{Text: "fair: " + traces.Quoted(constraint.If) + " never holds in the loop, so " + traces.Quoted(constraint.Often) + " need not"}
		}
		all = append(all, mark)
	}
	return all
}

// config names the configuration of e, in parentheses.
func (n *narrator) config(e *solver.Evidence) string {
	if n.Runs == nil {
		return trace.Config(n.Automaton, configOf(e))
	}
	var items []string
	for _, v := range n.Runs.System.Variables {
		if value := n.Runs.Of[e].Start[v]; value != nil {
			items = append(items, v.Name+" = "+n.Runs.System.SpellValue(v, value))
		}
	}
	return "(" + strings.Join(items, ", ") + ")"
}

// departure opens the first sentence.
func (n *narrator) departure(e *solver.Evidence) string {
	m, config := n.Automaton, n.config(e)
	oneStart := len(m.Inits) == 1 && m.Inits[0].Value != nil && m.InitialOmitted() == ""
	switch long := source.Width(config) > configWidth; {
	case n.Runs != nil && hasRun(e):
		return "" // The run opens with it.
	case config == "()" || long && oneStart:
		return "At the start, "
	case long && e.Holds && !hasRun(e) && len(e.Because) == 0 && e.Bound == nil:
		return "In the first initial configuration, "
	}
	return "In " + config + ", "
}

// arrival opens the sentence that follows the run of e.
func (n *narrator) arrival(e *solver.Evidence) string {
	config := n.config(e.Because[0])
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
	text := traces.Quoted(f) + " fails"
	if holds {
		text = traces.Quoted(f) + " holds"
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
