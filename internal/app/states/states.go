// Package states writes what is known of a model's reachable states, as text or as JSON.
package states

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math/big"
	"strings"
	"unicode/utf8"

	"ocasmt/internal/check"
)

// Report is the answer to one question.
type Report struct {
	check.States
	// Formula is the text of the one that was asked about, if any.
	Formula string
}

// In text, a condition that was not asked for is shown up to shortCondition bytes, and a list up to shortList values.
const shortCondition, shortList = 300, 8

// Text writes the report for a reader.
func (r Report) Text(w io.Writer) error {
	var out strings.Builder
	for _, note := range r.Notes {
		fmt.Fprintf(&out, "note: %s\n", note)
	}
	fmt.Fprintf(&out, "reachable states: %s (initial: %s)\n", amount(r.Reachable), amount(r.Initial))
	if r.Formula != "" {
		fmt.Fprintf(&out, "of those, %s holds in: %s (initial: %s)\n", r.Formula, amount(r.Satisfying), amount(r.InitialSatisfying))
	}
	var (
		width int
		open  []string
	)
	for _, v := range r.Variables {
		if width = max(width, utf8.RuneCountInString(v.Name)); v.StartsOpen {
			open = append(open, v.Name)
		}
	}
	for _, v := range r.Variables {
		if !isNone(r.Satisfying) {
			fmt.Fprintf(&out, "  %-*s  %s\n", width, v.Name, describe(v))
		}
	}
	if r.Formula != "" {
		fmt.Fprintf(&out, "condition: %s\n", cmp.Or(r.Satisfying.Condition, "not shown, since it is too long or not known"))
	}
	if open != nil && r.Formula == "" {
		fmt.Fprintf(&out, "with several initial values: %s\n", strings.Join(open, ", "))
	}
	fmt.Fprintf(&out, "dead ends: %s\n", amount(r.DeadEnds))
	if where := r.DeadEnds.Condition; !isNone(r.DeadEnds) && where != "" && len(where) <= shortCondition {
		fmt.Fprintf(&out, "  %s\n", where)
	}
	if r.Inexact != "" {
		fmt.Fprintf(&out, "This is what could be proved, since the search for an exact answer failed: %s\n", r.Inexact)
	}
	_, err := io.WriteString(w, out.String())
	return err
}

func isNone(e check.Extent) bool { return !e.AtLeast && e.Count != nil && e.Count.Sign() == 0 }

func amount(e check.Extent) string {
	switch {
	case e.Count == nil:
		return "infinitely many"
	case isNone(e):
		return "none"
	case e.AtLeast && e.Count.Sign() == 0:
		return "not known"
	case e.AtLeast:
		return "at least " + e.Count.String()
	}
	return e.Count.String()
}

func describe(v check.Values) string {
	many := amount(check.Extent{Count: v.Count, AtLeast: !v.Exact}) + " values"
	switch {
	case !v.Exact && v.Count != nil && v.Count.Sign() == 0:
		return "not known"
	case !v.Exact && v.Condition != "":
		return many + ", all with " + v.Condition
	case v.Never != nil && len(v.Never) <= shortList:
		return strings.Join(v.List, ", ") + "; never " + strings.Join(v.Never, ", ")
	case v.List != nil && (len(v.List) <= shortList || v.Least == ""):
		return strings.Join(v.List, ", ")
	case v.Condition == "TRUE" || v.Condition == "true":
		return "every value"
	case v.Condition != "" && len(v.Condition) <= shortCondition:
		return v.Condition
	case v.Least != "" && v.Greatest != "":
		return fmt.Sprintf("%s, from %s to %s", many, v.Least, v.Greatest)
	}
	return many
}

// extent has a count or else a lower bound, each a decimal string. A count may be "infinite".
type extent struct {
	Count     string `json:"count,omitempty"`
	AtLeast   string `json:"at_least,omitempty"`
	Condition string `json:"condition,omitempty"`
}

func newExtent(count *big.Int, atLeast bool, condition string) extent {
	switch {
	case count == nil:
		return extent{Count: "infinite", Condition: condition}
	case atLeast:
		return extent{AtLeast: count.String(), Condition: condition}
	}
	return extent{Count: count.String(), Condition: condition}
}

type variable struct {
	Name string `json:"name"`
	extent
	Values   []string `json:"values,omitzero"`
	Least    string   `json:"min,omitempty"`
	Greatest string   `json:"max,omitempty"`
	Exact    bool     `json:"exact"`
}

// JSON writes the report for a program.
func (r Report) JSON(w io.Writer) error {
	of := func(e check.Extent) extent { return newExtent(e.Count, e.AtLeast, e.Condition) }
	object := struct {
		Formula string `json:"formula,omitempty"`
		extent
		Exact     bool       `json:"exact"`
		Reason    string     `json:"reason,omitempty"`
		Variables []variable `json:"variables"`
		Initial   extent     `json:"initial"`
		Reachable extent     `json:"reachable,omitzero"`
		DeadEnds  extent     `json:"dead_ends"`
		Notes     []string   `json:"notes"`
	}{
		Formula: r.Formula, extent: of(r.Satisfying), Exact: r.Inexact == "", Reason: r.Inexact, Variables: []variable{},
		Initial: of(r.InitialSatisfying), DeadEnds: of(r.DeadEnds), Notes: append([]string{}, r.Notes...),
	}
	if r.Formula != "" {
		object.Reachable = of(r.Reachable)
	}
	for _, v := range r.Variables {
		object.Variables = append(object.Variables, variable{v.Name, newExtent(v.Count, !v.Exact, v.Condition), v.List, v.Least, v.Greatest, v.Exact})
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(object)
}
