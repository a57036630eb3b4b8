package limits

// The limits of a model in SMV.
const (
	// Nesting bounds how deep expressions and modules are nested in the text.
	Nesting = FormulaDepth
	// Expansion bounds how deep an expression is nested once its definitions are written out.
	Expansion = 50_000
	// Variables bounds the variables, counting each element of an array.
	Variables = 100_000
	// Names and Expressions bound the declared names and the operators, once modules and arrays are written out.
	Names       = 500_000
	Expressions = 4_000_000
	// PSLSize bounds the names and operators of a PSLSPEC, once it is written out as LTL or CTL.
	PSLSize = 1_000_000
	// ControlStates bounds the valuations of the finite variables that are explored.
	ControlStates = 1_000_000
	// StateValues bounds those states times the number of finite variables.
	StateValues = 25_000_000
	// Steps bounds the transitions between them.
	Steps = FileTransitions
	// CopiedValues and CopiedRemainders bound the values of the integer, and its remainders, that one step may take
	// one by one, as when it is copied into a range. Past them, only the values that can be reached are followed.
	CopiedValues     = 512
	CopiedRemainders = 4096
	// StepBranches bounds the cases that are tried to find the steps out of one state, and Branches those for all states.
	StepBranches = 4_000_000
	Branches     = 100_000_000
)
