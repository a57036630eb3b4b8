// Package emit names the files that hold one spec each, those of emit, of certify and of traces,
// and writes the invariants of an SMV model for other checkers.
package emit

import (
	"fmt"
	"regexp"
	"strings"
	"sync"

	"ocasmt/oca"
)

// maxStem is the number of bytes of a name that are kept. File systems allow 255.
const maxStem = 180

// These are compiled on first use, so that other commands do not wait for their Unicode tables.
var (
	unsafeRune = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`[^\pL\pM\pN_.-]|^[.-]`) })
	device     = sync.OnceValue(func() *regexp.Regexp { // on Windows
		return regexp.MustCompile(`(?i)^(con|prn|aux|nul|(com|lpt)\pN)($|\.)`)
	})
)

// FileNames returns NAME.smt2 for each of the Stems.
func FileNames(specs []oca.Spec) []string {
	files := Stems(specs)
	for i := range files {
		files[i] += ".smt2"
	}
	return files
}

// Stems returns a file name for each spec, without an extension: its name, with each character that is not safe in one
// made an underscore. Names that would then be the same, or differ only in case, are numbered.
func Stems(specs []oca.Spec) []string {
	files, taken := make([]string, len(specs)), map[string]int{}
	// The names that need no change go first, so that they keep their own files.
	for _, changed := range []bool{false, true} {
		for i, spec := range specs {
			base := stem(spec.Name)
			if (base != spec.Name) != changed {
				continue
			}
			name := base
			for taken[fold(name)] > 0 {
				taken[fold(base)]++
				name = fmt.Sprint(base, "-", taken[fold(base)])
			}
			taken[fold(name)], files[i] = 1, name
		}
	}
	return files
}

func stem(name string) string {
	name = strings.ToValidUTF8(name[:min(len(name), maxStem)], "")
	if name = unsafeRune().ReplaceAllString(name, "_"); name == "" || device().MatchString(name) {
		return "_" + name
	}
	return name
}

func fold(name string) string { return strings.ToLower(strings.ToUpper(name)) }
