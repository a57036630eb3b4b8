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
