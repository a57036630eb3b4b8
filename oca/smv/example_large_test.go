package smv_test

import (
	"context"
	"fmt"
	"log"

	"ocasmt/oca/smv"
	"ocasmt/solver"
)

// This model has 2^64 control states. Auto holds them as diagrams, and the model lists only its initial one.
func ExampleParse_large() {
	const text = `MODULE main
VAR reading : unsigned word[64]; credit : integer;
INIT reading = 0ud64_0 & credit >= 0
ASSIGN next(credit) := credit >= 4 & reading > 0ud64_1000 ? credit - 4 : credit;
SPEC EF credit = 1`
	ctx := context.Background()
	m, err := smv.Parse(ctx, "meter.smv", []byte(text), smv.Options{Representation: smv.Auto})
	if err != nil {
		log.Fatal(err)
	}
	results, err := solver.Check(ctx, m, solver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(results[0].Verdict, results[0].States[m.Inits[0].State])
	// Output: fails c % 4 = 1
}
