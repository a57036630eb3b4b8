package oca_test

import (
	"fmt"
	"log"

	"ocasmt/oca"
)

// Read the position of each fault in a file.
func ExampleErrors() {
	_, err := oca.Parse("door.oca", []byte("shut -> open +\nopen -> ajar\nspec s: EF ajra"))
	for _, fault := range oca.Errors(err) {
		fmt.Printf("line %d, column %d: %s\n", fault.Line, fault.Column, fault.Message)
	}
	// Output:
	// line 1, column 15: expected a number, found the end of the line
	// line 3, column 12: "ajra" is neither a state nor a label; did you mean "ajar"?
}

// Add an LTL spec to a model.
func ExampleModel_ParseLTL() {
	model, err := oca.Parse("door.oca", []byte("shut -> open\nopen -> shut"))
	if err != nil {
		log.Fatal(err)
	}
	f, err := model.ParseLTL("G(open->F[0,3]shut)")
	if err != nil {
		log.Fatal(err)
	}
	model.Specs = append(model.Specs, oca.Spec{Name: "closes", Formula: f, Logic: oca.LTL})
	fmt.Println(f)
	// Output: G (open -> F [0, 3] shut)
}
