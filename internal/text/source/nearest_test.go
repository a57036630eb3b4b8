package source

import "testing"

func TestASuggestionIsNearOrAbsent(t *testing.T) {
	known := []string{"boolean", "solve", "timeout", "ready", "x", "the"}
	for name, want := range map[string]string{
		"fsa": "", "y": "", "check": "", "X": "x", "sovle": "solve", "hte": "the", "redy": "ready", "time": "timeout", "bolaen": "",
	} {
		if got := Nearest(name, known); got != want {
			t.Errorf("for %s: got %q, want %q", name, got, want)
		}
	}
}

func TestOnlyTheFilesOwnLineEndsEndLines(t *testing.T) {
	for data, want := range map[string]string{
		"a\rb\n": "a\rb\n", "a\rb\r": "a\nb\n", "a\r\nb\u0085c\u2028d": "a\nb\rc\rd", "a\u2028b\r": "a\rb\n", "a\u2029b": "a\nb",
	} {
		if file, err := Decode("f", []byte(data)); err != nil || file.Text != want {
			t.Errorf("%q: got %v, %v", data, file, err)
		}
	}
}
