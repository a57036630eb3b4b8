package solver

import (
	"math/rand/v2"
	"testing"
	"time"

	"ocasmt/formula"
	"ocasmt/internal/oracle/random"
	"ocasmt/oca"
)

// BenchmarkUnknown counts the random questions, two in five of them UE, that the direct engine leaves unknown after 20 seconds.
func BenchmarkUnknown(b *testing.B) {
	const seed = 201
	ops := []formula.Op{formula.UE, formula.UE, formula.UE, formula.UE, formula.UA, formula.UA, formula.UA, formula.FA, formula.GFA, formula.GE}
	unknown := 0
	for stream := uint64(0); b.Loop(); stream++ {
		r, g := rand.New(rand.NewPCG(seed+99, stream)), random.Mixed(seed, stream)
		g.Shape = random.Shape(r.IntN(int(random.Shapes)))
		g.Guards, g.Updates = g.Guards || r.IntN(2) == 0, g.Updates || r.IntN(3) == 0
		g.Constant, g.Lanes = []int{7, 20, 70, 300, 1000, 5000}[r.IntN(6)], 2+r.IntN(3)
		if g.Shape == random.LongSteps {
			g.Constant = []int{5, 12, 12, 40, 150, 2000}[r.IntN(6)]
		}
		op, m := ops[r.IntN(len(ops))], g.Model()
		m.Specs = []oca.Spec{{Name: "random", Formula: g.Rooted(op, []int{0, 0, 0, 1, 1, 2}[r.IntN(6)])}}
		results, err := Check(b.Context(), m, Options{Engine: Direct, Stutter: true, Timeout: 20 * time.Second})
		if err != nil {
			b.Fatal(err)
		}
		if results[0].Verdict == Unknown {
			b.Logf("question %d: %v: %s", stream, m.Specs[0].Formula, results[0].Reason)
			unknown++
		}
	}
	b.ReportMetric(float64(unknown), "unknown")
}
