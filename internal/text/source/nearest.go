package source

import (
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// comparedBytes bounds the work for one pair of names, which is quadratic.
const comparedBytes = 64

// Nearest returns the known name that name is most likely a slip for, or "" if none is near. Letter case aside, a name is
// near if at most one letter in three differs, or if one of the two begins with the other, which has three letters or more.
// It takes the name with the fewest edits; of those the one closest in length, then the first.
func Nearest(name string, known []string) string {
	fold := func(text string) string { return strings.ToLower(text[:min(len(text), comparedBytes)]) }
	name = fold(name)
	length := utf8.RuneCountInString(name)
	allowed := min(max(1, length/3), length-1)
	var nearest string
	var least, leastGap int
	for _, candidate := range known {
		folded := fold(candidate)
		other := utf8.RuneCountInString(folded)
		gap := max(other-length, length-other)
		abbreviated := min(length, other) >= 3 && (strings.HasPrefix(folded, name) || strings.HasPrefix(name, folded))
		if gap > allowed && !abbreviated {
			continue
		}
		edits := distance(name, folded)
		if (edits <= allowed || abbreviated) && (nearest == "" || edits < least || edits == least && gap < leastGap) {
			nearest, least, leastGap = candidate, edits, gap
		}
	}
	return nearest
}

// Suggest returns "; did you mean X?" for the end of a message, where X is Nearest as spell writes it, or "" if there is none.
func Suggest(name string, known []string, spell func(string) string) string {
	if nearest := Nearest(name, known); nearest != "" {
		return "; did you mean " + spell(nearest) + "?"
	}
	return ""
}

// distance counts the edits from a to b. If they differ only by a swap of two neighbours, that is one edit.
func distance(a, b string) int {
	for i := 0; len(a) == len(b) && i+1 < len(a); i++ {
		if a[i] != b[i] {
			if a[i] == b[i+1] && a[i+1] == b[i] && a[i+2:] == b[i+2:] {
				return 1
			}
			break
		}
	}
	return levenshtein.ComputeDistance(a, b)
}
