// Package listed is the space of a model whose states are listed: a region has a set of counter values for each.
package listed

import (
	"fmt"

	"ocasmt/formula"
	"ocasmt/internal/analysis/fair"
	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
)

// Space has the methods of walk.Space but for Synchronize, which is up to an engine.
type Space struct {
	System system.System
	dead   system.Region
	model  *oca.Model
	// labelled lists the states that have each label.
	labelled map[string][]int
}

// New returns the space of a model.
func New(meter *budget.Meter, m *oca.Model) *Space {
	sp := &Space{model: m, labelled: map[string][]int{}}
	for s, state := range m.States {
		for _, label := range state.Labels {
			sp.labelled[label] = append(sp.labelled[label], s)
		}
	}
	sp.System, sp.dead = system.Compile(meter, m)
	return sp
}

// Constant returns all configurations, or none.
func (sp *Space) Constant(_ *budget.Meter, value bool) system.Region {
	return system.Uniform(len(sp.System), sets.If(value))
}

// Atom returns the configurations that satisfy a name or a counter test.
func (sp *Space) Atom(_ *budget.Meter, atom *formula.Formula) system.Region {
	if atom.Op == formula.Test {
		return system.Uniform(len(sp.System), guard.Set(atom))
	}
	region := make(system.Region, len(sp.System))
	for s := range region {
		region[s] = sets.If(sp.model.States[s].Name == atom.Name)
	}
	for _, s := range sp.labelled[atom.Name] {
		region[s] = sets.All()
	}
	if region.IsEmpty() {
		budget.Stop(fmt.Errorf("%q is neither a label nor a state", atom.Name))
	}
	return region
}

// DeadEnds returns the configurations in which no transition is enabled.
func (sp *Space) DeadEnds(*budget.Meter) system.Region { return sp.dead }

// Not returns the complement of a.
func (*Space) Not(_ *budget.Meter, a system.Region) system.Region { return a.Complement() }

// And returns the intersection of a and b.
func (*Space) And(meter *budget.Meter, a, b system.Region) system.Region {
	return combine(meter, a, b, sets.Set.Intersect)
}

// Or returns the union of a and b.
func (*Space) Or(meter *budget.Meter, a, b system.Region) system.Region {
	return combine(meter, a, b, sets.Set.Union)
}

func combine(meter *budget.Meter, a, b system.Region, op func(x, y sets.Set) sets.Set) system.Region {
	return a.Combine(b, func(x, y sets.Set) sets.Set {
		meter.Check()
		return op(x, y)
	})
}

// Equal reports whether a and b have the same configurations.
func (*Space) Equal(_ *budget.Meter, a, b system.Region) bool { return a.Equal(b) }

// EX returns the configurations with a successor in a.
func (sp *Space) EX(meter *budget.Meter, a system.Region) system.Region {
	return sp.System.Pre(meter, a)
}

// EU returns the configurations that satisfy E[a U b].
func (sp *Space) EU(meter *budget.Meter, a, b system.Region) system.Region {
	return fixpoint.EU(meter, sp.System, a, b)
}

// AU returns the configurations that satisfy A[a U b].
func (sp *Space) AU(meter *budget.Meter, a, b system.Region) system.Region {
	return fixpoint.AU(meter, sp.System, a, b)
}

// FairEG returns the configurations with a path that stays in a and meets the constraints.
func (sp *Space) FairEG(meter *budget.Meter, a system.Region, constraints []walk.Constraint[system.Region]) system.Region {
	return fair.EG(meter, sp.System, a, constraints)
}

// FirstInitial returns the first initial configuration in a.
func (sp *Space) FirstInitial(_ *budget.Meter, a system.Region) (system.Config, bool) {
	return a.FirstInitial(sp.model.Inits)
}

// List returns a.
func (*Space) List(_ *budget.Meter, a system.Region) system.Region { return a }
