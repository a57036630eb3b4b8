package certificate

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/oca"
)

// ErrRejected is wrapped by the error of a certificate that is malformed or does not prove its answer.
// Any other error leaves the question open.
var ErrRejected = errors.New("the certificate is rejected")

// Problem is a spec on an automaton.
type Problem struct {
	// Root is the spec in the core operators: the Boolean ones, EX, EU, AU, UA, UE and GFA, and EG for a part with a tableau.
	Root *formula.Formula
	// Parts has the temporal subformulas of Root, each after its operands.
	Parts []*formula.Formula
	// Tableaux has the nodes of each part that speaks of fair paths or of LTL.
	Tableaux map[*formula.Formula][]Node

	meter *budget.Meter
	model *oca.Model
	flags Flags
	// number has the place of each part, from 1.
	number map[*formula.Formula]int
	// names and out have each state's name within a symbol, and its transitions.
	names []string
	out   [][]oca.Transition
}

// New poses spec on m. Unless the flags allow dead ends, a certificate must show that none can be reached.
// It stops if certificates do not cover the model or the spec.
func New(meter *budget.Meter, m *oca.Model, spec oca.Spec, flags Flags) *Problem {
	switch {
	case spec.Formula != nil && spec.Formula.Op == formula.Unchecked:
		budget.Stop(errUnchecked)
	case spec.Logic != "" && spec.Logic != oca.CTL && spec.Logic != oca.LTL && spec.Logic != oca.Invariant:
		budget.Stop(Unsupported(strings.ToUpper(string(spec.Logic))))
	case m.IsExcerpt():
		budget.Stop(Unsupported("symbolic models, whose states are not listed"))
	case m.Partial || m.Reduced:
		budget.Stop(Unsupported("SMV models of which only some steps are listed"))
	}
	p := &Problem{
		Tableaux: map[*formula.Formula][]Node{}, meter: meter, model: m, flags: flags,
		number: map[*formula.Formula]int{}, out: make([][]oca.Transition, len(m.States)),
	}
	for _, t := range m.Transitions {
		p.out[t.From] = append(p.out[t.From], t)
	}
	for _, state := range m.States {
		name := state.Name
		if len(m.Variables) > 0 { // the order in which SMV variables are declared does not matter
			name = strings.Join(slices.Sorted(strings.SplitSeq(name, ", ")), ", ")
		}
		p.names = append(p.names, escape(name))
	}
	if len(slices.Compact(slices.Sorted(slices.Values(p.names)))) < len(p.names) {
		budget.Stop(Unsupported("models in which two states have one name"))
	}
	p.Root = p.translate(spec)
	return p
}

// Unsupported is the error for something that certificates do not cover. It wraps errors.ErrUnsupported.
type Unsupported string

const errUnchecked = Unsupported("a spec that is not checked; solve says why")

func (u Unsupported) Error() string { return "certificates do not cover " + string(u) }
func (u Unsupported) Unwrap() error { return errors.ErrUnsupported }

// escape writes as %XX each byte that could end a quoted symbol or a comment, or that is not printable ASCII.
func escape(name string) string {
	var text strings.Builder
	for _, c := range []byte(name) {
		if c < ' ' || c > '~' || strings.IndexByte(`|\%;"()`, c) >= 0 {
			fmt.Fprintf(&text, "%%%02X", c)
		} else {
			text.WriteByte(c)
		}
	}
	return text.String()
}

// Role is a kind of function that a witness defines for each state. Its parameters are the
// counter v and, where it has them, a step j and a depth k.
type Role struct {
	name   string
	params []string
	sort   string
}

// The roles. Claim and Live belong to the whole spec, and the others to a part.
var (
	Claim   = &Role{"claim", []string{"v"}, boolean}           // the spec holds
	Live    = &Role{"live", []string{"v"}, boolean}            // no dead end can be reached
	Set     = &Role{"set", []string{"v"}, boolean}             // the part holds
	Stage   = &Role{"stage", []string{"v"}, integer}           // never rises on the way to an until's goal
	Rank    = &Role{"rank", []string{"v"}, integer}            // falls while the stage stays
	Row     = &Role{"row", []string{"v", "k"}, boolean}        // level k is all b, and the earlier ones all a
	Bound   = &Role{"bound", []string{"v"}, integer}           // a depth k at which the part holds
	Settled = &Role{"settled", []string{"v"}, integer}         // the depth from which the rows repeat
	Period  = &Role{"period", []string{"v"}, integer}          // the period with which they do
	Sure    = &Role{"sure", []string{"v", "j", "k"}, boolean}  // only if some path has a at step j and b at step k
	Maybe   = &Role{"maybe", []string{"v", "j", "k"}, boolean} // if some path has
	Gap     = &Role{"gap", []string{"v", "k"}, integer}        // a j < k for which no path has
	Fair    = &Role{"fair", []string{"v"}, boolean}            // with a node, a path meets each goal infinitely often
	Owed    = &Role{"owed", []string{"v"}, integer}            // where none does, a goal that is missed until the rank falls
)

// roles lists what the witness defines for a part, by its operator.
var roles = map[formula.Op][]*Role{
	formula.EX:  {Set},
	formula.EG:  {Set},
	formula.EU:  {Set, Stage, Rank},
	formula.AU:  {Set, Stage, Rank},
	formula.UA:  {Set, Row, Bound},
	formula.GFA: {Set, Row, Bound, Settled, Period},
	formula.UE:  {Set, Stage, Rank, Sure, Maybe, Bound, Gap},
}

// Function is a role, for one part or, if that is nil, for the whole spec.
type Function struct {
	*Role
	Part *formula.Formula
	// Node and Goal count from 1. They are 0 unless the function belongs to one of the part's tableau.
	Node, Goal int
}

// Symbol returns the name of f for the state s.
func (p *Problem) Symbol(f Function, s int) string {
	role := f.name
	if f.Part != nil {
		role += strconv.Itoa(p.number[f.Part])
	}
	for _, n := range []int{f.Node, f.Goal} {
		if n > 0 {
			role += "." + strconv.Itoa(n)
		}
	}
	return "|" + role + " " + p.names[s] + "|"
}

// Define returns the command that defines f for the state s.
func (p *Problem) Define(f Function, s int, body string) string {
	return fmt.Sprintf("(define-fun %s %s %s %s)\n", p.Symbol(f, s), f.signature(), f.sort, body)
}

func (r *Role) signature() string { return "((" + strings.Join(r.params, " Int) (") + " Int))" }
