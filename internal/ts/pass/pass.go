// Package pass rewrites a system into one that is easier to check and has the same answers.
//
// A pass changes nothing in the system that it is given. Each variable that it puts in the place of others has a
// ts.Variable.Meaning, and each that it drops follows the model's own assignments, so package run can lift a run back
// through any number of passes. Package check has the list of the passes, in order.
package pass
