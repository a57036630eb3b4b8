package lexer

import (
	"slices"
	"strings"
	"testing"
)

func tokens(text string) (found []Token, err error) {
	s := ForFormula(text, CTL)
	if fault := s.Try(0, len(s.File.Text), func() {
		for s.Token.Kind != End {
			found = append(found, s.Next())
		}
	}); fault != nil {
		return nil, fault
	}
	return found, nil
}

func TestEachSpellingIsOneToken(t *testing.T) {
	for _, symbol := range symbols {
		if got, err := tokens(symbol.text); !slices.Equal(got, []Token{{symbol.kind, symbol.text, 0}}) {
			t.Errorf("%s is read as %v, with the error %v", symbol.text, got, err)
		}
	}
}

func TestWordsNumbersAndQuotes(t *testing.T) {
	got, err := tokens("2x 20..é # gone\n“a””b” \"#\"")
	want := []Token{{Word, "2x", 0}, {Number, "20", 3}, {Dots, "..", 5}, {Word, "é", 7}, {Quoted, "a”b", 17}, {Quoted, "#", 32}}
	if !slices.Equal(got, want) {
		t.Errorf("got %#v, %v", got, err)
	}
}

func TestANameIsReadAsItIsSpelled(t *testing.T) {
	for _, name := range []string{"plain", "7", "two words", `"`, `back\slash`, "a-b", "# no comment"} {
		if got, err := tokens(Name(name)); len(got) != 1 || got[0].Text != name {
			t.Errorf("%s is read as %v, with the error %v", Name(name), got, err)
		}
	}
}

func TestOtherCommentsAreRefused(t *testing.T) {
	for _, text := range []string{"p // why", "p /* why */", "p -- why"} {
		if _, err := tokens(text); err == nil || !strings.Contains(err.Error(), "1:3: a comment starts with #") {
			t.Errorf("%s: got %v", text, err)
		}
	}
}
