package extract

import (
	"slices"
	"testing"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/math/sets"
)

// startDecider returns the decider for p in its first state.
func startDecider(t *testing.T, p Problem) (job, *decider) {
	t.Helper()
	jb := job{nil, find(t, "z3"), p}
	d := newDecider(jb, jb.witnesses(jb.A))
	t.Cleanup(d.close)
	d.begin(0)
	return jb, d
}

func TestOnlyForksAreLeftToTheSolver(t *testing.T) {
	jb := job{Problem: example(t, "a UE done")}
	forks := jb.openForks(system.Uniform(len(jb.Sys), sets.All()), jb.B)
	if !forks[0].Equal(even.Minus(sets.Single(0))) || !forks[1:].IsEmpty() {
		t.Errorf("got %v", forks)
	}
}

func TestWrongRayIsRefuted(t *testing.T) {
	for _, literal := range []bool{false, true} {
		p := example(t, "a UE done")
		p.Literal = literal
		refutesWrongRays(t, p)
	}
}

func refutesWrongRays(t *testing.T, p Problem) {
	proves := func(r ray) bool {
		jb, d := startDecider(t, p)
		w := jb.newWindow()
		w.sample(make(system.Region, len(jb.Sys)))
		return d.proves(w, r)
	}
	for r, want := range map[ray]bool{
		{pair{0, 2}, pair{2, 2}}: true,
		{pair{4, 6}, pair{}}:     true,
		{pair{4, 5}, pair{}}:     false,
		{pair{0, 2}, pair{1, 1}}: false, // its first and its far pair pass
	} {
		if proves(r) != want {
			t.Errorf("%v: want %v", r, want)
		}
	}
	for _, value := range []int64{0, 100, 254, 256, 258, 600} { // the far pair has 256
		if p.A[0] = sets.Single(value).Complement(); proves(ray{pair{0, 2}, pair{2, 2}}) {
			t.Errorf("a ray that fails at %d is proved", value)
		}
	}
}

func TestNoAnswerRestsOnTheSamples(t *testing.T) {
	filled := func(word uint64) (sm samples) {
		for k := range 12 {
			sm = append(sm, slices.Repeat([]uint64{word}, k))
		}
		return sm
	}
	for name, sm := range map[string]samples{"absent": nil, "all false": filled(0), "all true": filled(1<<64 - 1)} {
		jb, d := startDecider(t, example(t, "a UE done"))
		w := jb.newWindow()
		w.sample(jb.A)
		holds := d.proveRays(w, sm, sets.All())
		open := holds.Complement()
		for d.learnFromSamples(sm, open); !open.IsEmpty(); {
			proved, refuted := d.round(open)
			holds, open = holds.Union(proved), open.Minus(proved).Minus(refuted)
		}
		if !holds.Equal(even) {
			t.Errorf("with samples that are %s: got %v", name, holds)
		}
	}
}

func TestSamplesSuggestTheBounds(t *testing.T) {
	jb := job{Problem: example(t, "a UE done")}
	w := jb.newWindow()
	b := w.sample(jb.A)[0].bounds()
	want := ray{pair{0, 2}, pair{2, 2}}
	if got := b.rayThrough(62, func(p pair) bool { return w.passes(0, p) }); got != want || b.least[61] != 0 {
		t.Errorf("got %v, and the bound %d at 61", got, b.least[61])
	}
}
