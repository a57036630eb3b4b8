package elaborate

import (
	"maps"
	"slices"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/smv/syntax"
)

// include returns m with the body of each module that it names under ISA in that place.
// The depth counts the modules that are including m.
func (f *elaborator) include(m *syntax.Module, depth int) *syntax.Module {
	if len(m.Includes) == 0 {
		return m
	}
	if f.included[m] != nil {
		return f.included[m]
	}
	whole := *m
	for _, isa := range slices.Backward(m.Includes) {
		name := isa.Name
		part := f.modules[name.Text]
		switch {
		case part == nil:
			name.Pos.Stopf("there is no module %s%s", name.Text, suggestion(name.Text, slices.Sorted(maps.Keys(f.modules))))
		case len(part.Parameters) > 0:
			name.Pos.Stopf("the module %s has parameters, so ISA cannot include it", name.Text)
		case depth > len(f.modules):
			name.Pos.Stopf("the module %s includes itself", name.Text)
		}
		part = f.include(part, depth+1)
		whole.Variables = slices.Insert(slices.Clone(whole.Variables), isa.Variables, part.Variables...)
		whole.Specs = slices.Insert(slices.Clone(whole.Specs), isa.Specs, part.Specs...)
		whole.Defines = slices.Concat(part.Defines, whole.Defines)
		whole.Constants = slices.Concat(part.Constants, whole.Constants)
		whole.Assignments = slices.Concat(part.Assignments, whole.Assignments)
		whole.Constraints = slices.Concat(part.Constraints, whole.Constraints)
		whole.Fairness = slices.Concat(part.Fairness, whole.Fairness)
		f.entities += len(part.Variables) + len(part.Specs) + len(part.Defines) + len(part.Constants) +
			len(part.Assignments) + len(part.Constraints) + len(part.Fairness)
		if f.meter.Check(); f.entities > limits.Names {
			name.Pos.Fatalf("with ISA written out, the model has more declarations than the limit of %d", limits.Names)
		}
	}
	f.included[m] = &whole
	return &whole
}
