package elaborate

import (
	"fmt"

	"ocasmt/formula"
	"ocasmt/internal/smv/syntax"
	"ocasmt/internal/ts"
	"ocasmt/oca"
)

// split returns a spec, which has been translated without an error, with its atoms taken apart at their connectives.
func (w *specWriter) split(body *syntax.Expr) *ts.Split {
	fine := &specWriter{elaborator: w.elaborator, scope: w.scope, logic: w.logic, texts: map[*formula.Formula]fmt.Stringer{}}
	split := &ts.Split{Texts: fine.texts}
	w.reading(func() { split.Formula = fine.formula(body, nil) })
	if split.Atoms = fine.atoms; w.logic == oca.Invariant {
		split.Formula = node(formula.AG, split.Formula, nil)
	}
	return split
}
