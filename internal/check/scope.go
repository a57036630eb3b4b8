package check

import (
	"maps"
	"math/bits"
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/pass"
)

// This file says on which part of a system each spec is checked.
//
// The verdict needs only the spec's cone. But a set should speak of every integer, and evidence of every variable, so
// a wider scope is tried first where those are asked for. The verdict is the same in each. So is a cone that other specs
// share, if it is not much wider.

// scope is a cone, with the specs that are read together on it.
type scope struct {
	cone  pass.Cone
	specs []ts.Spec
	// integers counts those of the cone.
	integers int
	// named keeps the other finite variables for their initial values.
	named bool
	// delicate says that one spec may make it hard to read for the others. An atom on the finite state is compiled only
	// for its own spec. But one on the integers shapes their reading, and one on steps or with a fault is part of every step.
	delicate bool
	// overtaken says that a narrower scope was read sooner.
	overtaken bool
	// readings has what has been made of it so far, and proofs what a solver has shown.
	readings map[Representation]*reading
	proofs   *proofs
	// multiplies is set once that is known.
	multiplies *bool
}

func newScope(cone pass.Cone, named bool, specs ...ts.Spec) *scope {
	s := &scope{cone: cone, specs: specs, named: named, readings: map[Representation]*reading{}}
	for v := range cone {
		if v.Unbounded {
			s.integers++
		}
	}
	return s
}

// alone returns the scope with just one of its specs.
func (s *scope) alone(spec ts.Spec) *scope {
	if len(s.specs) == 1 {
		return s
	}
	return newScope(s.cone, s.named, spec)
}

func (s *scope) hasWideWords() bool {
	const wideBits = 8
	for v := range s.cone {
		if v.Word.Width >= wideBits {
			return true
		}
	}
	return false
}

func isDelicate(atom ts.Atom) bool { return atom.Condition.Uses&^ts.UsesWord != 0 }

// scopesOf returns those of spec i, the widest first. The last is its own cone, or hardly more.
func (c *Checker) scopesOf(meter *budget.Meter, i int) []*scope {
	meter.Check()
	if c.scopes == nil {
		c.plan(meter)
	}
	return c.scopes[i]
}

// plan finds the scopes of all specs.
func (c *Checker) plan(meter *budget.Meter) {
	s := c.model.System
	c.influence = pass.NewInfluence(meter, s)
	whole := c.influence.With(meter, slices.Concat(s.Variables, s.Inputs)...)
	wantsSets := !c.opts.Brief
	// A start may be any state that can be reached, which only the whole system knows.
	wantsWhole := c.opts.Explain || wantsSets && (c.opts.AllStates || s.Starts != nil)
	named := wantsSets && s.Starts == nil
	var integers pass.Cone
	if wantsSets {
		integers = c.influence.With(meter, s.Integers()...)
	}
	scopes := make([][]*scope, len(s.Specs))
	clear(c.cones)
	owns := make([]pass.Cone, len(s.Specs))
	for i, spec := range s.Specs {
		owns[i] = c.influence.Of(meter, spec)
	}
	hosts := c.hosts(meter, owns)
	for i, spec := range s.Specs {
		meter.Check()
		own := owns[i]
		host := hosts[slices.IndexFunc(hosts, func(other pass.Cone) bool { return isHost(other, own) })]
		cones := []pass.Cone{host.Union(integers), own.Union(integers), own}
		if wantsWhole {
			cones[0] = whole
		}
		for _, cone := range cones {
			if isNearly(cone, whole) {
				cone = whole
			}
			key := c.influence.Key(cone)
			if c.cones[key] == nil {
				c.cones[key] = newScope(cone, named)
			}
			if shared := c.cones[key]; !slices.Contains(scopes[i], shared) {
				shared.specs, scopes[i] = append(shared.specs, spec), append(scopes[i], shared)
				shared.delicate = shared.delicate || slices.ContainsFunc(spec.Atoms, isDelicate)
			}
		}
	}
	c.scopes = scopes
}

// hosts returns the cones that specs may share, the widest first: their own, and the union of those if it would save several.
func (c *Checker) hosts(meter *budget.Meter, owns []pass.Cone) []pass.Cone {
	const several = 3
	distinct, union := map[string]bool{}, pass.Cone{}
	var hosts []pass.Cone
	for _, own := range owns {
		meter.Check()
		if key := c.influence.Key(own); !distinct[key] {
			distinct[key], hosts = true, append(hosts, own)
			maps.Copy(union, own)
		}
	}
	guests := slices.DeleteFunc(slices.Clone(hosts), func(own pass.Cone) bool { return !isHost(union, own) })
	if len(guests) >= several {
		hosts = append(hosts, union)
	}
	slices.SortStableFunc(hosts, func(a, b pass.Cone) int { return len(b) - len(a) })
	return hosts
}

func width(v *ts.Variable) int {
	return max(v.Word.Width, bits.Len64(uint64(v.Count(v.Low, v.High)-1)))
}

// isHost reports whether a cone has all of another, no more integers, and at most twice its bits.
func isHost(host, guest pass.Cone) bool {
	for v := range guest {
		if !host[v] {
			return false
		}
	}
	spare := 0
	for v := range host {
		switch {
		case guest[v]:
			spare += width(v)
		case v.Unbounded:
			return false
		default:
			spare -= width(v)
		}
	}
	return spare >= 0
}

// isNearly reports whether a cone leaves out so little of the whole that sharing the work on that is worth more.
func isNearly(cone, whole pass.Cone) bool {
	const narrow, share = 4, 4
	var kept, dropped int
	for v := range whole {
		switch {
		case cone[v]:
			kept += width(v)
		case v.Unbounded || width(v) > narrow:
			return false
		default:
			dropped += width(v)
		}
	}
	return dropped*share <= kept
}

// system returns the system of a scope.
func (c *Checker) system(meter *budget.Meter, s *scope) *ts.System {
	return c.influence.Cut(meter, s.cone, s.specs, s.named)
}
