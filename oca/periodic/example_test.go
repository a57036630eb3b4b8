package periodic_test

import (
	"context"
	"encoding/json"
	"fmt"
	"log"

	"ocasmt/oca/periodic"
	"ocasmt/oca/smv"
	"ocasmt/solver"
)

func ExampleNew() {
	set, err := periodic.New(10, 6, []int64{0, 4, 7}, []int64{1, 4})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(set, "has the period", set.Period())
	// Output: c = 0 | c >= 4 & c % 3 = 1 has the period 3
}

func ExampleParse() {
	set, err := periodic.Parse("c > 2 & c % 2 = 0")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(set.Threshold(), set.Period())
	// Output: 3 2
}

// Read a set from the output of "ocasmt solve --json".
func ExampleSet_UnmarshalJSON() {
	var set periodic.Set
	if err := json.Unmarshal([]byte(`{"threshold": 0, "period": 2, "below": [], "residues": [1]}`), &set); err != nil {
		log.Fatal(err)
	}
	fmt.Println(set)
	// Output: c % 2 = 1
}

// Print a set with the name that an SMV model gives its integer.
func ExampleSet_Describe() {
	const text = `MODULE main
VAR stock : integer;
INIT stock >= 0
ASSIGN next(stock) := stock >= 3 ? stock - 3 : stock;
SPEC AF stock = 0`
	model, err := smv.Parse(context.Background(), "stock.smv", []byte(text), smv.Options{})
	if err != nil {
		log.Fatal(err)
	}
	results, err := solver.Check(context.Background(), model, solver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(results[0].States[0].Describe(model.Counter))
	// Output: stock % 3 = 0
}
