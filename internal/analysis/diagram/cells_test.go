package diagram

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/plane"
	"ocasmt/internal/math/sets"
)

var rules = flag.Int("rules", 600, "how many random rules to compare with their cells")

func step(to int, update int64) system.Edge {
	return system.Edge{Guard: sets.Range(-update, sets.Infinity), To: to, Update: update}
}

// forkedRule returns a cycle with a choice of slopes, which leads to a plain one. So its segments have different lattices.
func forkedRule(r *rand.Rand, scale int64) Rule {
	steps := func(targets ...int) (edges []system.Edge) {
		for _, to := range targets {
			edges = append(edges, step(to, r.Int64N(6)-3))
		}
		return edges
	}
	rule := Rule{Sys: system.System{steps(1, 2), steps(0, 0), steps(3), steps(2)}}
	for range rule.Sys {
		positive := sets.Range(1, sets.Infinity)
		rule.First = append(rule.First, []sets.Set{{}, sets.Single(0), positive, positive, sets.Single(scale), sets.Range(0, scale)}[r.IntN(6)])
	}
	if r.IntN(2) == 0 {
		rule.Always = system.Uniform(len(rule.Sys), sets.All())
	}
	return rule
}

func TestCellsMatchRowsFarBeyondThePicture(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	moving := 0
	for trial := range 250 {
		rule := randomRule(r, 1+r.Int64N(6))
		d := Sweep(nil, rule, Options{})
		cells, s := d.Cells(nil), d.stages[0]
		if len(s.shape.cuts) > 1 {
			moving++
		}
		row := rule.First
		for k := range min(3*(s.lead+2*s.shape.period)+20, 500) {
			for state := range row {
				for range 12 {
					v := r.Int64N(2*k + 20)
					if slices.ContainsFunc(cells[state], func(c plane.Cell) bool { return c.Has(v, k) }) != row[state].Has(v) {
						t.Fatalf("trial %d: the cells of state %d are wrong at v = %d, k = %d", trial, state, v, k)
					}
				}
			}
			row = nextRow(rule, row)
		}
	}
	if moving < 20 {
		t.Errorf("only %d diagrams had two moving cores", moving)
	}
}

// compareCells returns an error if the cells of a diagram differ from its rows: the first of each stage, and some far past its picture.
func compareCells(d *Diagram) error {
	var depths []int64
	for _, s := range d.stages {
		end := min(s.end(), s.depth+s.lead+50*s.shape.period)
		depths = append(depths, s.depth, s.depth+s.lead/2, end-3, end-2, end-1)
	}
	cells := d.Cells(nil)
	for _, k := range depths {
		row := d.Row(nil, k)
		line := plane.Cell{{K: 1, Constant: -k}, {K: -1, Constant: k}}
		for state := range cells {
			var values sets.Set
			for _, cell := range cells[state] {
				if patch, ok := plane.Quadrant().Intersect(slices.Concat(line, cell)); ok {
					values = values.Union(patch.Counters())
				}
			}
			if v := values.FirstDifference(row[state]); v != sets.Infinity {
				return fmt.Errorf("the cells of state %d are wrong at v = %d, k = %d", state, v, k)
			}
		}
	}
	return nil
}

func TestCellsMatchWholeRowsOfEachStage(t *testing.T) {
	moving := 0
	for trial := range *rules {
		r := rand.New(rand.NewPCG(3, uint64(trial)))
		rule := []func(*rand.Rand, int64) Rule{randomRule, forkedRule}[trial%2](r, 1+r.Int64N([]int64{6, 6, 300}[trial%3]))
		var d *Diagram
		err := budget.Catch(func() { d = Sweep(nil, rule, Options{Effort: 1 << 15}) })
		if err != nil && !errors.Is(err, ErrEffort) {
			t.Fatalf("trial %d: %v", trial, err)
		}
		if err != nil || d.loop >= 0 {
			continue
		}
		if len(d.stages[0].shape.cuts) > 1 {
			moving++
		}
		if err := compareCells(d); err != nil {
			t.Errorf("trial %d: %v", trial, err)
		}
	}
	if moving < *rules/12 {
		t.Errorf("only %d diagrams had two moving cores", moving)
	}
}

// The tiles of the second segment reach back to the first, whose own copies they do not cover.
func TestCellsCoverASegmentThatOtherTilesTouch(t *testing.T) {
	positive := sets.Range(1, sets.Infinity)
	rule := Rule{
		Sys:    system.System{{step(1, -3), step(2, 0)}, {step(0, 2), step(0, -1)}, {step(3, 1)}, {step(2, 0)}},
		First:  system.Region{positive, positive, sets.Single(0), positive},
		Always: system.Uniform(4, sets.All()),
	}
	if err := compareCells(Sweep(nil, rule, Options{})); err != nil {
		t.Error(err)
	}
}

func TestTheFirstLapStandsForAllLaterRows(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	var shapes, loops int
	for trial := range 200 {
		scale := 1 + r.Int64N([]int64{30, 900}[trial%2])
		rule := withTimer(r, randomRule(r, scale), scale)
		var d *Diagram
		if budget.Catch(func() { d = Sweep(nil, rule, Options{Effort: 1 << 17}) }) != nil {
			continue
		}
		first, period := d.Lap()
		if period == 0 {
			continue
		}
		if d.loop < 0 {
			shapes++
		} else {
			loops++
		}
		cells := d.FirstLap(nil)
		for range 10 {
			k := r.Int64N(first + 3*period)
			inLap := min(k, first+(k+period-first%period)%period)
			for state, values := range d.Row(nil, k) {
				for _, v := range []int64{r.Int64N(2 * scale), r.Int64N(2 * scale), values.Next(r.Int64N(scale)) % (1 << 20)} {
					if slices.ContainsFunc(cells[state], func(c plane.Cell) bool { return c.Has(v, inLap) }) != values.Has(v) {
						t.Fatalf("trial %d: the cells of state %d are wrong at v = %d, k = %d", trial, state, v, k)
					}
				}
			}
		}
	}
	if min(shapes, loops) < 5 {
		t.Errorf("only %d shapes and %d loops of stages repeated", shapes, loops)
	}
}
