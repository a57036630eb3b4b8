package source

import (
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// comparedBytes bounds the work for one pair of names, which is quadratic.
const comparedBytes = 64

// Nearest returns the known name that is the fewest edits from name, letter case aside, or "" if none is known.
// Of equally near names it takes the one closest in length, then the first.
func Nearest(name string, known []string) string {
	fold := func(text string) string { return strings.ToLower(text[:min(len(text), comparedBytes)]) }
	name = fold(name)
	length := utf8.RuneCountInString(name)
	var nearest string
	var least, leastGap int
	for _, candidate := range known {
		folded := fold(candidate)
		gap := utf8.RuneCountInString(folded) - length
		if gap = max(gap, -gap); nearest != "" && gap > least {
			continue
		}
		edits := levenshtein.ComputeDistance(name, folded)
		if nearest == "" || edits < least || edits == least && gap < leastGap {
			nearest, least, leastGap = candidate, edits, gap
		}
	}
	return nearest
}
