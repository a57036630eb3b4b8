package oca

import "ocasmt/internal/text/source"

// Error is a fault at a place in the input, as the parsers of this package, of formula and of smv report it.
// Its fields are:
//
//	File         string // the name that was given to the parser
//	Line, Column int    // from 1, in characters; 0 for a fault of the whole file
//	Message      string // without the position
//	Excerpt      string // the line of the input and, below it, a caret; may be empty
//
// errors.As finds the first *Error of a failed call, and Errors all of them.
type Error = source.Error

// Errors returns the faults that err is or wraps, in order. It returns nil if err has no place in any input.
func Errors(err error) []*Error {
	switch err := err.(type) { //nolint:errorlint // This is the walk that errors.As makes, carried on past the first match.
	case *Error:
		return []*Error{err}
	case interface{ Unwrap() error }:
		return Errors(err.Unwrap())
	case interface{ Unwrap() []error }:
		var all []*Error
		for _, inner := range err.Unwrap() {
			all = append(all, Errors(inner)...)
		}
		return all
	}
	return nil
}
