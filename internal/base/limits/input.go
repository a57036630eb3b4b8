package limits

const (
	// FileSize bounds a model's file, in bytes.
	FileSize = 256 << 20
	// FileStates bounds the states of a .oca file.
	FileStates = 2_000_000
	// FileTransitions bounds its transitions.
	FileTransitions = 10_000_000
	// FormulaDepth bounds how deep brackets, prefix operators and operators that group to the right are nested.
	FormulaDepth = 10_000
	// FormulaAtoms bounds the names and tests in one formula or guard, and so the depth of a chain such as a & b & ….
	FormulaAtoms = 100_000
	// ListedNumbers bounds the numbers that JSON lists for the sets of one result.
	ListedNumbers = 50_000_000
)
