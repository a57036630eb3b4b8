package evidence

// The runs that show a bound k of a UE b. Each has k steps, ends in b, and serves the depths at which it has a.
// Runs are added, each for a depth that is still open, until the replay finds none open.

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"time"

	"ocasmt/formula"
	"ocasmt/internal/analysis/pathfind"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/oracle/replay"
	"ocasmt/solver/internal/depths"
)

const (
	// servingTime is allowed for the runs of one UE, of which there may be mostRuns.
	servingTime = 10 * time.Second
	mostRuns    = 64
	// Families are looked for once there are fewRuns. One has over fewRuns members, for depths up to widestStep apart.
	fewRuns    = 3
	widestStep = 24
	nearEnd    = pathfind.ShortLeg - widestStep
)

var errServingTime = errors.New("the time for them ran out")

var zero, one = big.NewInt(0), big.NewInt(1)

func add(a, b *big.Int) *big.Int { return new(big.Int).Add(a, b) }
func sub(a, b *big.Int) *big.Int { return new(big.Int).Sub(a, b) }
func half(a *big.Int) *big.Int   { return new(big.Int).Rsh(a, 1) }

// server gathers the runs of one UE.
type server struct {
	*explainer
	// sys, a and b are on the states that can be reached, of which from has the first. The rest is in the model's own states.
	sys   system.System
	a, b  system.Region
	from  system.Config
	until replay.Until
	k     *big.Int
	runs  []ServingRun
}

// serve returns runs that show k, which is positive, to be a bound of a UE b.
func (x *explainer) serve(at system.Config, a, b *formula.Formula, k *big.Int) []ServingRun {
	sys, _ := x.levels(at)
	states := sys.Closure([]int{at.State})
	left, right := x.region(a), x.list(x.alive(x.terms.Of(b)))
	s := &server{
		explainer: x, sys: sys.Select(states), a: left.Select(states), b: right.Select(states),
		from: at, until: replay.Until{A: left, B: right}, k: k,
	}
	for open := zero; open.Cmp(k) < 0; open = s.firstOpen(s.runs, open) {
		if len(s.runs) >= mostRuns {
			budget.Stop(fmt.Errorf("over %d would be listed", mostRuns))
		}
		s.extend(open)
	}
	s.prune()
	for i, run := range s.runs {
		var served depths.Set
		for _, p := range run.Serves {
			served = append(served, depths.Progression(p))
		}
		s.runs[i].Reason = fmt.Sprintf("On this run %s at %s, and %s at the end", says(a), served.List(), says(b))
		if run.Growth != nil {
			s.runs[i].Reason = fmt.Sprintf("Each of the %s has a run of its own, on which %s there and %s at the end. This is the first",
				served.List(), says(a), says(b))
		}
	}
	return s.runs
}

// prune drops the runs that the others make needless, and then such progressions of depths.
func (s *server) prune() {
	servesAll := func(runs []ServingRun) bool { return s.firstOpen(runs, zero).Cmp(s.k) >= 0 }
	for i := 0; i < len(s.runs); i++ {
		if others := slices.Delete(slices.Clone(s.runs), i, i+1); servesAll(others) {
			s.runs, i = others, i-1
		}
	}
	for i := range slices.Backward(s.runs) {
		for at := range slices.Backward(s.runs[i].Serves) {
			fewer := slices.Clone(s.runs)
			fewer[i].Serves = slices.Delete(slices.Clone(fewer[i].Serves), at, at+1)
			if servesAll(fewer) {
				s.runs = fewer
			}
		}
	}
}

// firstOpen returns the first depth, from some depth on, that none of the runs serves. It is k or more if they serve all.
func (s *server) firstOpen(runs []ServingRun, from *big.Int) *big.Int {
	var served replay.Depths
	for _, run := range runs {
		for _, p := range run.Serves {
			served = append(served, replay.Progression(p))
		}
	}
	return served.FirstMissing(s.meter, from, one)
}

// extend adds a run for an open depth, of which open is the first.
func (s *server) extend(open *big.Int) {
	// Of 2^63 depths or more, only those near an end can be sought. Their runs often serve the rest.
	if !s.k.IsInt64() && open.Cmp(big.NewInt(nearEnd)) > 0 {
		late := s.firstOpen(s.runs, sub(s.k, big.NewInt(nearEnd)))
		if late.Cmp(s.k) < 0 {
			open = late
		}
	}
	if len(s.runs) >= fewRuns {
		s.extendByFamily(open)
		return
	}
	parts, ok := s.find(open, sub(s.k, open))
	if !ok {
		parts = s.through(open)
	}
	s.keep(parts)
}

// find returns a run that serves so many depths from first on, in three parts: before, at and after those depths.
func (s *server) find(first, count *big.Int) ([]pathfind.Run, bool) {
	legs := []pathfind.Leg{{Sys: s.sys, Steps: first}, {Sys: s.sys.Restrict(s.a), Steps: count}, {Sys: s.sys, Steps: sub(s.k, add(first, count))}}
	return pathfind.Exactly(s.meter, system.Config{Counter: s.from.Counter}, legs, s.b, s.a)
}

// through is find for one depth, which must have a run.
func (s *server) through(depth *big.Int) []pathfind.Run {
	parts, ok := s.find(depth, one)
	if !ok {
		confirm(fmt.Errorf("no run serves depth %v", depth))
	}
	return parts
}

func (s *server) replayed(path []Block) replay.Run {
	run := replay.Run{State: s.from.State, Counter: s.from.Counter}
	for _, b := range path {
		run.Path = append(run.Path, replay.Block(b))
	}
	return run
}

// keep adds a run, with the depths that the replay finds it to serve.
func (s *server) keep(parts []pathfind.Run) {
	joined, _ := pathfind.Fold(s.sys, parts, nil, false)
	path := convert[Block](joined)
	served, err := replay.Served(s.meter, s.Model, s.replayed(path), s.until, s.k)
	confirm(err)
	s.runs = append(s.runs, ServingRun{Path: path, Serves: s.shortest(served)})
}

// shortest returns the same depths in few progressions: from the first that is left, always the one with the most members.
func (s *server) shortest(served replay.Depths) (listed []Progression) {
	steps := []*big.Int{one}
	for _, p := range served {
		if p.First.Cmp(p.Last) < 0 {
			for _, divisor := range arith.Divisors(p.Step.Int64()) {
				steps = append(steps, big.NewInt(divisor))
			}
		}
	}
	slices.SortFunc(steps, (*big.Int).Cmp)
	steps = slices.CompactFunc(steps, func(a, b *big.Int) bool { return a.Cmp(b) == 0 })
	slices.SortFunc(served, func(p, q replay.Progression) int { return p.First.Cmp(q.First) })
	var done replay.Depths
	for _, p := range served {
		for first := done.FirstMissing(s.meter, p.First, p.Step); first.Cmp(p.Last) <= 0; first = done.FirstMissing(s.meter, first, p.Step) {
			best, most := replay.Progression{}, zero
			for _, step := range steps {
				end := served.FirstMissing(s.meter, first, step)
				if count := new(big.Int).Quo(sub(end, first), step); count.Cmp(most) > 0 {
					best, most = replay.Progression{First: first, Step: step, Last: sub(end, step)}, count
				}
			}
			done = append(done, best)
		}
	}
	// Each ends where the later ones take over.
	for i, p := range done {
		back := func(n *big.Int) *big.Int { return sub(p.Last, new(big.Int).Mul(n, p.Step)) }
		members := add(new(big.Int).Quo(sub(p.Last, p.First), p.Step), one)
		shared := greatestWith(members, func(n *big.Int) bool {
			return done[i+1:].FirstMissing(s.meter, back(sub(n, one)), p.Step).Cmp(p.Last) > 0
		})
		listed = append(listed, Progression{p.First, p.Step, back(shared)})
	}
	return listed
}
