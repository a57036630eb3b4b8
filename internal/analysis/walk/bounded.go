package walk

// A bounded until is one rule applied To - From times, and then another applied From times.
// Once a region comes again, the regions repeat, so whole periods are skipped.

import (
	"fmt"
	"iter"
	"slices"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
)

// Rule maps a region y to Base | Keep & EX y, or, if it is Universal, to Base | Keep & AX y.
type Rule[R any] struct {
	Base, Keep R
	Universal  bool
}

func (rule Rule[R]) apply(meter *budget.Meter, space Space[R], y R) R {
	if rule.Universal {
		y = space.Not(meter, space.EX(meter, space.Not(meter, y)))
	} else {
		y = space.EX(meter, y)
	}
	return space.Or(meter, rule.Base, space.And(meter, rule.Keep, y))
}

// Accelerator is implemented by a space that can apply a rule many times at once.
type Accelerator[R any] interface {
	// Repeat returns the region that the rule makes of start in so many steps, or false if it finds no quick way.
	// The rule's Base is a subset of start.
	Repeat(meter *budget.Meter, rule Rule[R], start R, steps int64) (R, bool)
}

// singleSteps is the number of steps that are taken one by one before an Accelerator is asked.
const singleSteps = 64

func bounded[R any](meter *budget.Meter, space Space[R], t *Term, a, b R) R {
	universal := t.Op == BoundedAU
	within := repeat(meter, space, Rule[R]{b, a, universal}, b, t.To-t.From)
	return repeat(meter, space, Rule[R]{space.Constant(meter, false), a, universal}, within, t.From)
}

// repeat applies a rule so many times. It finds a period by Brent's method.
func repeat[R any](meter *budget.Meter, space Space[R], rule Rule[R], start R, steps int64) R {
	y, saved, savedAt := start, start, int64(0)
	for done := int64(0); done < steps; {
		meter.Check()
		last := y
		y = rule.apply(meter, space, y)
		switch done++; {
		case space.Equal(meter, y, last):
			return y
		case space.Equal(meter, y, saved):
			steps = done + (steps-done)%(done-savedAt)
		case done&(done-1) == 0:
			saved, savedAt = y, done
			meter.Report(fmt.Sprintf("step %d of %d", done, steps))
		}
		if accelerator, ok := space.(Accelerator[R]); ok && done == singleSteps && steps > 16*singleSteps {
			if end, ok := accelerator.Repeat(meter, rule, start, steps); ok {
				return end
			}
		}
	}
	return y
}

func (rs *regions[R]) Layers(meter *budget.Meter, t *Term) iter.Seq[func(system.Config) system.Region] {
	space, y := rs.space, rs.of(meter, t.Right)
	rule := Rule[R]{y, rs.of(meter, t.Left), t.Op == BoundedAU}
	var layers []R
	for k := range t.To {
		if layers = append(layers, y); k == t.To-t.From {
			rule.Base = space.Constant(meter, false)
		}
		if next := rule.apply(meter, space, y); !space.Equal(meter, next, y) {
			y = next
		}
	}
	return func(yield func(func(system.Config) system.Region) bool) {
		for _, layer := range slices.Backward(layers) {
			if rule.Universal {
				layer = space.Not(meter, layer)
			}
			into := func(from system.Config) system.Region {
				if excerpt, ok := space.(Excerpt[R]); ok {
					excerpt.CoverStep(meter, from, layer)
				}
				return space.List(meter, layer)
			}
			if !yield(into) {
				return
			}
		}
	}
}
