package elaborate

import (
	"slices"
	"strings"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smv/syntax"
	"ocasmt/internal/text/source"
)

// override returns main with the values of Options.Defines in the place of its own. Of two for one name, the last counts.
func (f *elaborator) override(main *syntax.Module) *syntax.Module {
	if len(f.overrides) == 0 {
		return main
	}
	own := *f.include(main, 0)
	own.Includes, own.Defines = nil, slices.Clone(own.Defines)
	names := make([]string, len(own.Defines))
	for i, d := range own.Defines {
		names[i] = d.Target.String()
	}
	for _, text := range f.overrides {
		refuse := func(message string) { budget.Stop(&source.Error{File: "-D " + text, Message: message}) }
		name, value, _ := strings.Cut(source.Normalize(text), "=")
		name = strings.TrimSpace(name)
		i := slices.Index(names, name)
		switch {
		case name == "" || strings.TrimSpace(value) == "":
			refuse("expected NAME=VALUE")
		case i < 0:
			refuse("main has no DEFINE " + name + suggestion(name, names))
		}
		spec := f.tree.ParseSpec(f.meter, &source.File{Name: "-D " + name, Text: value}, "INVARSPEC")
		if spec.Body.HasTemporal || spec.Context != nil {
			refuse("expected an expression, with no temporal operator and no IN")
		}
		own.Defines[i].Value = spec.Body
	}
	return &own
}
