package prover_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ocasmt/internal/engine/prover"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/run"
	"ocasmt/oca"
)

// protocol reads a model in testdata, where each spec has its verdict in a comment.
func protocol(t testing.TB, name string) *ts.System {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return system(t, string(text))
}

func checkVerdict(t testing.TB, s *ts.System, p *prover.Prover, spec ts.Spec) {
	t.Helper()
	line, _, _ := strings.Cut(spec.Pos.File.Text[spec.Pos.Offset:], "\n")
	answer, err := check(t, p, spec)
	if err != nil || answer.Holds != strings.Contains(line, "-- holds") {
		t.Fatalf("%s: got %v and %v", line, answer.Holds, err)
	}
	if answer.Holds || spec.Logic != oca.LTL {
		return
	}
	r, err := run.Replay(nil, s, answer.Trace, run.Options{})
	if err != nil {
		t.Fatalf("%s: %v", line, err)
	}
	want := run.False
	if strings.Contains(line, "no trace shows it") {
		want = run.Unknown
	}
	if value, _ := r.Value(spec); value != want || (want == run.Unknown) != (len(answer.Notes) > 0) {
		t.Errorf("%s: it is %v on the trace, with the notes %q", line, value, answer.Notes)
	}
}

// TestProtocols has a spec or two for each method. BenchmarkProtocols checks them all.
func TestProtocols(t *testing.T) {
	for name, specs := range map[string][]string{
		"barrier.smv":  {"opens", "rests", "can_stay_shut"},
		"lease.smv":    {"lapses", "quiet", "can_alarm"},
		"vault.smv":    {"empties", "redeemable", "always_redeemable", "final"},
		"workers.smv":  {"in_order", "soon", "can_saturate", "can_stay_open", "can_rest", "can_finish_one"},
		"backoff.smv":  {"served", "in_step"},
		"requests.smv": {"small_numbers", "beats"},
	} {
		s := protocol(t, name)
		p := prover.New(s, prover.Options{Solver: installed(t)})
		for _, wanted := range specs {
			checkVerdict(t, s, p, s.Specs[slices.IndexFunc(s.Specs, func(spec ts.Spec) bool { return spec.Name == wanted })])
		}
	}
}

func BenchmarkProtocols(b *testing.B) {
	paths, _ := filepath.Glob("testdata/*.smv")
	for _, path := range paths {
		s := protocol(b, filepath.Base(path))
		for _, spec := range s.Specs {
			b.Run(filepath.Base(path)+"/"+spec.Name, func(b *testing.B) {
				for b.Loop() {
					checkVerdict(b, s, prover.New(s, prover.Options{Solver: installed(b)}), spec)
				}
			})
		}
	}
}
