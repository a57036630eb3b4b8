package direct

import (
	"os"
	"slices"
	"testing"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
)

type point struct {
	state   int
	counter int64
}

// bruteBounds says for each k up to depth whether it is a bound, by the definition, one configuration at a time.
func (q question) bruteBounds(from point, depth int) []bool {
	successors := func(p point) (next []point) {
		for _, e := range q.sys[p.state] {
			if e.Guard.Has(p.counter) {
				next = append(next, point{e.To, e.After(p.counter)})
			}
		}
		return next
	}
	levels := []map[point]bool{{from: true}}
	for range depth {
		level := map[point]bool{}
		for p := range levels[len(levels)-1] {
			for _, next := range successors(p) {
				level[next] = true
			}
		}
		levels = append(levels, level)
	}
	bounds := make([]bool, depth+1)
	for k := range bounds {
		var later map[point]bool
		bounds[k] = true
		for j := k; j >= 0 && bounds[k]; j-- {
			inTime, served := map[point]bool{}, false
			for p := range levels[j] {
				inTime[p] = j == k && q.b[p.state].Has(p.counter) || slices.ContainsFunc(successors(p), func(next point) bool { return later[next] })
				served = served || inTime[p] && (j == k || q.a[p.state].Has(p.counter))
			}
			later, bounds[k] = inTime, served
		}
	}
	return bounds
}

// pickyQuestion has a in fewer states than randomQuestion does, so that bounds need many paths.
func pickyQuestion(seed, stream uint64) question {
	q := randomQuestion(seed, stream)
	for s := 1; s < len(q.sys); s++ {
		if (s+int(stream))%3 == 0 {
			q.a[s] = sets.Set{}
		}
	}
	return q
}

func TestEachRowOfTheApproximationsAgreesWithBruteForce(t *testing.T) {
	const depth = 30
	var sufficed, onlyByTeeth int
	for trial := range uint64(150) {
		q := pickyQuestion(8, trial)
		p := precision{1 + int(trial%5), 1 + int(trial%2), 1 + int(trial%3)}
		rows := func(p precision, rule func(*layers) diagram.Rule) []system.Region {
			return diagram.Rows(nil, rule(newLayers(nil, q.sys, q.a, q.b, p)), depth+2)
		}
		under, over := rows(p, (*layers).sufficient), rows(p, (*layers).necessary)
		plain := rows(toothless([]precision{p})[0], (*layers).sufficient)
		for _, from := range []point{{0, 1}, {0, 4}, {0, 9}, {len(q.sys) - 1, 3}, {len(q.sys) / 2, 6}} {
			for k, isBound := range q.bruteBounds(from, depth) {
				if k < p.last {
					continue
				}
				has := func(rows []system.Region) bool { return rows[k-p.last+1][from.state].Has(from.counter) }
				if has(plain) && !has(under) || has(under) && !isBound || isBound && !has(over) {
					t.Fatalf("trial %d, %v: that %d is a bound at %v is %v, but the rows say %v, %v, %v", trial, p, k, from, isBound, has(plain), has(under), has(over))
				}
				if has(under) {
					sufficed++
				}
				if has(under) && !has(plain) {
					onlyByTeeth++
				}
			}
		}
	}
	if t.Logf("%d bounds found, %d of them only by teeth", sufficed, onlyByTeeth); sufficed < 2000 || onlyByTeeth < 50 {
		t.Error("too few cases")
	}
}

func TestLevelsAgreeWithBruteForce(t *testing.T) {
	const depth = 30
	var found, refuted, narrowed int
	for trial := range uint64(150) {
		q := pickyQuestion(9, trial)
		search, loose := newBoundSearch(nil, q.sys, q.a, q.b), enclose(nil, q.sys, q.a, q.b)
		tight := loose
		if len(loose.open()) > 0 {
			tight = loose.after(everywhere(1+int(trial%6)), oneByOne(4, depth))
		}
		for _, from := range []point{{0, 1}, {0, 2}, {0, 5}, {0, 8}, {len(q.sys) - 1, 3}, {len(q.sys) / 2, 6}} {
			want := slices.Index(q.bruteBounds(from, depth), true)
			got, decided := search.least(from.state, from.counter, depth+1)
			if decided && got != want || !decided && want >= 0 {
				t.Fatalf("trial %d: the least bound at %v is %d, not %d (%v)", trial, from, want, got, decided)
			}
			holds, possible := tight.lower[from.state].Has(from.counter), tight.upper[from.state].Has(from.counter)
			if want >= 0 && !possible || holds && want < 0 && !slices.Contains(q.bruteBounds(from, 3*depth), true) {
				t.Fatalf("trial %d: the least bound at %v is %d, but the enclosure says %v, %v", trial, from, want, holds, possible)
			}
			if got > 0 {
				found++
			}
			if got < 0 && loose.upper[from.state].Has(from.counter) {
				refuted++
			}
			if holds == possible && loose.unsettled(from.state).Has(from.counter) {
				narrowed++
			}
		}
	}
	if t.Logf("%d bounds, %d refuted beyond CTL, %d settled", found, refuted, narrowed); found < 100 || refuted < 20 || narrowed < 30 {
		t.Error("too few cases")
	}
}

// after returns the enclosure that the attempts leave.
func (q enclosure) after(attempts ...attempt) enclosure {
	r := &refinement{best: q}
	r.renew()
	for _, next := range attempts {
		if q, outdated := r.current(); len(q.open()) > 0 {
			if err := r.try(outdated, nil, next, q); err != nil {
				panic(err)
			}
		}
	}
	return r.best
}

// labelled returns the question p UE q of a model.
func labelled(m *oca.Model) question {
	sys, _ := system.Compile(nil, m)
	q := question{sys.Merged(), make(system.Region, len(sys)), make(system.Region, len(sys))}
	for s, state := range m.States {
		q.a[s], q.b[s] = sets.If(slices.Contains(state.Labels, "p")), sets.If(slices.Contains(state.Labels, "q"))
	}
	return q
}

// Each file says why it is hard, and is closed by the attempts that are meant for its kind.
func TestShrunkQuestions(t *testing.T) {
	cheap := sweeps(false, []precision{endsOnly}, coarse[:2])
	for name, attempts := range map[string]func(sys system.System) []attempt{
		"teeth":        func(system.System) []attempt { return slices.Concat(cheap, sweeps(true, coarse, farSighted)) },
		"short-bounds": func(system.System) []attempt { return firstLevels },
		"early-gap":    func(system.System) []attempt { return firstLevels },
		"long-cycle": func(sys system.System) []attempt {
			return slices.Concat(firstLevels, sweeps(true, toothless(fitted(nil, sys))))
		},
	} {
		text, err := os.ReadFile("testdata/" + name + ".oca")
		if err != nil {
			t.Fatal(err)
		}
		m, err := oca.Parse(name, text)
		if err != nil {
			t.Fatal(err)
		}
		q := labelled(m)
		loose := enclose(nil, q.sys, q.a, q.b)
		tight := loose.after(attempts(q.sys)...)
		if len(loose.open()) == 0 || len(tight.open()) > 0 {
			t.Fatalf("%s: the open states go from %v to %v", name, loose.open(), tight.open())
		}
		for _, s := range loose.open() {
			for v, left := loose.unsettled(s).Next(0), 6; v != sets.Infinity && left > 0; v, left = loose.unsettled(s).Next(v+1), left-1 {
				if want := slices.Contains(q.bruteBounds(point{s, v}, 120), true); tight.lower[s].Has(v) != want {
					t.Errorf("%s: the answer at %s:%d should be %v", name, m.States[s].Name, v, want)
				}
			}
		}
	}
}
