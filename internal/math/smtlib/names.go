package smtlib

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"ocasmt/internal/math/presburger"
)

// maxName is the number of characters of a name that are kept.
const maxName = 80

var (
	simpleSymbol = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_.!-]*$`)
	// Quoting does not make a symbol differ from a reserved word or a theory's function. But none of
	// those starts with a capital and goes on to have something other than letters, and none is a
	// single letter followed by no other.
	ownRelation = regexp.MustCompile(`^[A-Z].*[^A-Za-z]`)
	ownVariable = regexp.MustCompile(`^[a-z]([^A-Za-z]|$)`)
)

// names gives out symbols that are legal and distinct, whatever text they come from.
type names struct {
	used      map[string]int
	variables map[presburger.Var]string
}

func newNames() names { return names{map[string]int{}, map[presburger.Var]string{}} }

func (n names) relation(name string) string {
	if name = clean(name); name != "" && name[0] <= unicode.MaxASCII {
		name = strings.ToUpper(name[:1]) + name[1:]
	}
	if !ownRelation.MatchString(name) {
		name = "P_" + name
	}
	return n.fresh(name)
}

func (n names) variable(x presburger.Var) string {
	if n.variables[x] == "" {
		name := clean(string(x))
		if !ownVariable.MatchString(name) {
			name = "x_" + name
		}
		n.variables[x] = n.fresh(name)
	}
	return n.variables[x]
}

// fresh numbers a name that has been used, with a character that clean removes.
func (n names) fresh(name string) string {
	if n.used[name]++; n.used[name] > 1 {
		name = fmt.Sprint(name, "!", n.used[name])
	}
	if simpleSymbol.MatchString(name) {
		return name
	}
	return "|" + name + "|"
}

// clean shortens a name, and replaces the characters that a quoted symbol can't have or that fresh uses.
func clean(name string) string {
	runes := []rune(printable(name))
	return strings.NewReplacer("|", "_", `\`, "_", "!", "_").Replace(string(runes[:min(len(runes), maxName)]))
}

// printable replaces line ends, control characters and bytes that are not UTF-8.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return '_'
	}, text)
}
