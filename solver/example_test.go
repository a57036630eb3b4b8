package solver_test

import (
	"context"
	"fmt"
	"log"
	"math/big"

	"ocasmt/oca"
	"ocasmt/solver"
)

// Parse a model, check its specs, and read the counter values that satisfy one in a state.
func Example() {
	model, err := oca.Parse("pairs.oca", []byte("init a 10\na -> a -2\na -> b [c < 2]\nb -> b\nspec empties: FA (b & c = 0)"))
	if err != nil {
		log.Fatal(err)
	}
	results, err := solver.Check(context.Background(), model, solver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	values := results[0].States[0] // in the first state, a
	fmt.Printf("%s for %v; 1001: %t\n", results[0].Verdict, values, values.Contains(big.NewInt(1001)))
	// Output: holds for c % 2 = 0; 1001: false
}

// Check liveness under fairness, and read the counterexample: a path, and then a loop that meets each constraint.
func Example_fairness() {
	model, err := oca.Parse("queue.oca", []byte(`
		init idle 0
		idle -> idle +1
		idle -> serve -1
		serve -> idle
		fair serve
		spec served: AG AF serve
		spec empties: AG AF c = 0`))
	if err != nil {
		log.Fatal(err)
	}
	results, err := solver.Check(context.Background(), model, solver.Options{Explain: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(results[0].Verdict, results[1].Verdict)
	evidence, gain := results[1].Evidence, int64(0)
	for _, block := range evidence.Loop {
		for _, t := range block.Transitions {
			gain += block.Times.Int64() * model.Transitions[t].Update
		}
	}
	met := evidence.Fair[0]
	step := model.Transitions[evidence.Loop[met.Block].Transitions[met.Step]]
	fmt.Printf("the loop gains %d, and meets %q in state %s\n", gain, model.Fairness[met.Constraint], model.States[step.From].Name)
	// Output:
	// holds fails
	// the loop gains 0, and meets "serve" in state serve
}

// Check a formula of LTL that is not one of the model's own specs.
func ExampleChecker_Check_ltl() {
	model, err := oca.Parse("pairs.oca", []byte("init a 10\na -> a -2\na -> b [c < 2]\nb -> b"))
	if err != nil {
		log.Fatal(err)
	}
	f, err := model.ParseLTL("F [0, 100] (b & O c = 1)")
	if err != nil {
		log.Fatal(err)
	}
	checker, err := solver.New(context.Background(), model, solver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	result := checker.Check(context.Background(), oca.Spec{Name: "odd", Logic: oca.LTL, Formula: f})
	fmt.Printf("%s; it holds for %v\n", result.Verdict, result.States[0])
	// Output: fails; it holds for c <= 200 & c % 2 = 1
}
