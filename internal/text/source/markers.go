package source

// The C preprocessor writes line markers, such as `# 41 "valve.smv"`, to say where the next line came from.
// A file that follows them gives its positions in the text that the user wrote.

import (
	"regexp"
	"sort"
	"strconv"
	"strings"
)

// marker says that the line at an offset is a line of the named file.
type marker struct {
	offset, line int
	name         string
}

var lineMarker = regexp.MustCompile(`^#(?:line)? ([0-9]{1,9})(?: +("(?:[^"\\]|\\.)*")[ 0-9]*)?\s*$`)

// FollowLineMarkers has the positions in f follow its line markers.
func (f *File) FollowLineMarkers() {
	f.markers = nil
	name, offset := f.Name, 0
	for text := range strings.Lines(f.Text) {
		offset += len(text)
		if text[0] != '#' {
			continue
		}
		parts := lineMarker.FindStringSubmatch(text)
		if parts == nil {
			continue
		}
		if quoted := parts[2]; quoted != "" {
			name = printable(unquote(quoted))
		}
		line, _ := strconv.Atoi(parts[1]) // Nine digits always fit.
		f.markers = append(f.markers, marker{offset, line, name})
	}
}

// unquote reads a string of C. Some preprocessors leave the backslashes of a Windows path as they are.
func unquote(quoted string) string {
	if text, err := strconv.Unquote(quoted); err == nil {
		return text
	}
	return quoted[1 : len(quoted)-1]
}

// NameAt returns the name of the file from which the text at a byte offset came.
func (f *File) NameAt(offset int) string {
	if m, ok := f.markerBefore(offset); ok {
		return m.name
	}
	return f.Name
}

func (f *File) markerBefore(offset int) (m marker, ok bool) {
	after := sort.Search(len(f.markers), func(i int) bool { return f.markers[i].offset > offset })
	if after == 0 {
		return marker{}, false
	}
	return f.markers[after-1], true
}
