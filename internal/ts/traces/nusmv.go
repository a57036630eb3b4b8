package traces

// This file writes NuSMV's text and NuSMV's XML. Both end an infinite run with the state in which its loop begins again.
// Neither knows of a loop that gains, so a comment says what it does.

import (
	"encoding/xml"
	"io"
	"slices"
	"strings"

	"ocasmt/internal/ts/run"
)

// WriteNuSMV writes a run as NuSMV prints it, from "Trace Description:" on, with only the values that change.
func WriteNuSMV(w io.Writer, r *run.Run, h Heading) error {
	s, err := spell(w, r)
	if err != nil {
		return err
	}
	s.printf("Trace Description: %s \nTrace Type: %s \n", h.Description, map[bool]string{false: "Counterexample", true: "Simulation"}[h.IsSimulation])
	shown := make([]string, len(s.columns))
	section := func(title string, number int, values []string, withInputs bool) {
		s.printf("  -> %s: %d.%d <-\n", title, h.Number, number)
		for i, c := range s.columns {
			if (c.Kind == Input) == withInputs && values[i] != "" && (h.AllValues || values[i] != shown[i]) {
				s.printf("    %s = %s\n", c.Name, values[i])
				shown[i] = values[i]
			}
		}
	}
	for i, values := range s.rows() {
		if i == s.loopStart {
			s.printf("  -- Loop starts here\n")
		}
		section("State", i+1, values, false)
		if len(r.System.Inputs) > 0 && (i < s.last || r.Fault != nil) {
			section("Input", i+2, values, true)
		}
	}
	if gain := loopGain(r); gain != "" {
		s.printf("  -- Each time round the loop: %s\n", gain)
	}
	return s.Flush()
}

// WriteXML writes a run as NuSMV's trace plugin 4 does, and as its read_trace reads it.
func WriteXML(w io.Writer, r *run.Run, h Heading) error {
	s, err := spell(w, r)
	if err != nil {
		return err
	}
	s.printf("%s<counter-example type=\"%d\" id=\"%d\" desc=\"%s\" >\n", xml.Header, map[bool]int{true: 1}[h.IsSimulation], h.Number, escaped(h.Description))
	names := make([]string, len(s.columns))
	for i, c := range s.columns {
		names[i] = escaped(c.Name)
	}
	section := func(tag string, number int, values []string, kinds ...Kind) {
		if tag != "state" && !slices.ContainsFunc(s.columns, func(c Column) bool { return c.Kind == kinds[0] }) {
			return
		}
		s.printf("\t\t<%s id=\"%d\">\n", tag, number)
		for i, c := range s.columns {
			if values[i] != "" && slices.Contains(kinds, c.Kind) {
				s.printf("\t\t\t<value variable=\"%s\">%s</value>\n", names[i], escaped(values[i]))
			}
		}
		s.printf("\t\t</%s>\n", tag)
	}
	for i, values := range s.rows() {
		s.printf("\t<node>\n")
		section("state", i+1, values, State, Define)
		if i < s.last {
			section("combinatorial", i+2, values, StepDefine)
			section("input", i+2, values, Input)
		}
		s.printf("\t</node>\n")
	}
	switch gain := loopGain(r); {
	case r.IsFinite():
		s.printf("\t<loops> </loops>\n")
	case gain == "":
		s.printf("\t<loops> %d </loops>\n", s.loopStart+1)
	default:
		s.printf("\t<loops> </loops>\n\t<!-- The steps from state %d on repeat for ever. Each time: %s -->\n", s.loopStart+1, strings.ReplaceAll(gain, "--", "- -"))
	}
	s.printf("</counter-example>\n")
	return s.Flush()
}

func escaped(text string) string {
	var result strings.Builder
	_ = xml.EscapeText(&result, []byte(text)) // A Builder takes all.
	return result.String()
}
