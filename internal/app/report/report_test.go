package report

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math/big"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"ocasmt/internal/check"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/text/lexer"
	"ocasmt/oca"
	"ocasmt/solver"
)

func render(t *testing.T, file, text string) (*Page, string) {
	t.Helper()
	m, err := oca.Parse(file, []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	page, err := Build(t.Context(), check.Model{Automaton: m}, check.Options{Options: solver.Options{Engine: solver.Direct}})
	if err != nil {
		t.Fatal(err)
	}
	var html strings.Builder
	if err := page.Write(&html); err != nil {
		t.Fatal(err)
	}
	return page, html.String()
}

func example(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile("../../../examples/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// read returns the elements and attributes that a document uses, and its pieces of text.
func read(t *testing.T, document string) (markup map[string]bool, texts []string) {
	t.Helper()
	decoder := xml.NewDecoder(strings.NewReader(document))
	decoder.Strict, decoder.AutoClose, decoder.Entity = false, xml.HTMLAutoClose, xml.HTMLEntity
	markup = map[string]bool{}
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return markup, texts
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			markup[token.Name.Local] = true
			for _, attribute := range token.Attr {
				markup[attribute.Name.Local] = true
			}
		case xml.CharData:
			texts = append(texts, string(token))
		}
	}
}

// raceWith is a model in which name is a state, a spec and part of each formula.
func raceWith(name string) string {
	return strings.ReplaceAll(`
init NAME 3
NAME -> NAME -1
NAME -> wait [=0]
wait -> NAME
spec NAME: AG (NAME -> EF !NAME)
spec together: NAME UA wait
spec stays: AG NAME
`, "NAME", lexer.Quote(name))
}

var hostile = []string{
	`</script><script>alert(1)</script>`, `a|b) (assert false`, `<img src=x onerror=alert(1)>`, `"]; x -> y [URL="z`,
	`\N \l &lt; \`, `{{.Title}}`, "a`b", `--> ]]> <!--`, `</svg></style></title>`,
}

func TestHostileNamesStayText(t *testing.T) {
	t.Setenv("PATH", "")
	_, html := render(t, "plain.oca", raceWith("plain name"))
	plain, _ := read(t, html)
	for _, name := range hostile {
		_, html := render(t, "<b>.oca", raceWith(name))
		markup, texts := read(t, html)
		for word := range markup {
			if !plain[word] {
				t.Errorf("%s adds %q to the markup", name, word)
			}
		}
		for _, want := range []string{name, "<b>.oca", lexer.Quote(name), "!" + lexer.Quote(name), lexer.Quote(name) + " UA wait"} {
			if !slices.Contains(texts, want) {
				t.Errorf("the page lacks the text %s", want)
			}
		}
	}
}

func TestHostileNamesStayTextInGraphviz(t *testing.T) {
	if _, err := exec.LookPath("dot"); err != nil {
		t.Skip("Graphviz is not installed")
	}
	for _, name := range hostile {
		page, _ := render(t, "m.oca", raceWith(name))
		_, encoded, _ := strings.Cut(string(page.Automaton.Image), ",")
		svg, err := base64.StdEncoding.DecodeString(encoded)
		if err != nil || page.Automaton.LeastWidth == 0 {
			t.Fatalf("%s is not drawn: %v", name, err)
		}
		markup, texts := read(t, string(svg))
		if !slices.Contains(texts, lexer.Quote(name)) || bytes.Count(svg, []byte(`class="node"`)) != 3 || markup["a"] || markup["script"] {
			t.Errorf("%s is drawn as %s", name, svg)
		}
	}
}

func TestLabelsForGraphvizAreOneString(t *testing.T) {
	if got, want := dotLabel([]string{`"\N&lt;\`, "a\x01b"}), `"\"\\N&amp;lt;\\\na�b"`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestPhrases(t *testing.T) {
	got := phrases("In (\"a`b\"), `EF \"a`b\"` and `\"cut…` hold")
	want := []phrase{{"In (\"a`b\"), ", false}, {"EF \"a`b\"", true}, {" and ", false}, {"\"cut…", true}, {" hold", false}}
	if !slices.Equal(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestThePageRefersToNothingOutside(t *testing.T) {
	_, html := render(t, "replicas.oca", example(t, "replicas.oca"))
	if outside := regexp.MustCompile(`://|<script|<link|@import|url\([^#]|href="[^#]|src="[^d]`).FindString(html); outside != "" {
		t.Errorf("the page has %q", outside)
	}
}

func TestWithoutGraphvizTheAutomatonIsSketched(t *testing.T) {
	t.Setenv("PATH", "")
	page, html := render(t, "replicas.oca", example(t, "replicas.oca"))
	if s := page.Automaton.Sketch; s == nil || len(s.Boxes) != 7 || len(s.Arrows) != 11 || strings.Contains(html, "NaN") {
		t.Errorf("the sketch is %+v", s)
	}
}

func TestDiagramsNameTheirSlopes(t *testing.T) {
	for name, want := range map[string]string{
		"replicas.oca": "start: slope 1, slope 2; fast: slope 1; slow: slope 2",
		"batches.oca":  "copy: slope 1/2, slope 1; single: slope 1; dial: slope 1/2",
	} {
		page, _ := render(t, name, example(t, name))
		var panels []string
		for _, p := range page.Specs[1].Diagrams[0].Panels {
			var slopes []string
			for _, s := range p.Slopes {
				slopes = append(slopes, s.Text)
			}
			panels = append(panels, p.Name+": "+strings.Join(slopes, ", "))
		}
		if got := strings.Join(panels, "; "); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func TestAStripReachesAFarThreshold(t *testing.T) {
	s := newStrip(sets.Progression(1e12, sets.Infinity, 7), big.NewInt(500))
	if s.Caption.Text != "threshold 999999999994, period 7" || len(s.Gaps) != 2 || s.Full == "" || s.Start == 0 || s.Width > 1000 {
		t.Errorf("got %+v", s)
	}
}

func TestALargeModelGivesASmallPage(t *testing.T) {
	const states = 3000
	var text strings.Builder
	for s := range states {
		fmt.Fprintf(&text, "s%d -> s%d -1\ns%[1]d -> s%[1]d [=0]\n", s, s+1)
	}
	fmt.Fprintf(&text, "s%d -> s%[1]d\ninit s0 %[1]d\nspec far: EF s%[1]d\nspec together: FA s%[1]d\n", states)
	page, html := render(t, "chain.oca", text.String())
	if a := page.Automaton; len(html) > 2<<20 || !a.Partial || a.Drawn != partStates {
		t.Errorf("the page has %d bytes, and draws %d states", len(html), a.Drawn)
	}
	for _, want := range []string{"more sets", "more rows", "at depth 3000"} {
		if !strings.Contains(html, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

func TestAPartialModelShowsNoSets(t *testing.T) {
	m, err := oca.Parse("replicas.oca", []byte(example(t, "replicas.oca")))
	if err != nil {
		t.Fatal(err)
	}
	m.Partial = true
	page, err := Build(t.Context(), check.Model{Automaton: m}, check.Options{Options: solver.Options{Engine: solver.Direct}})
	if err != nil {
		t.Fatal(err)
	}
	s := page.Specs[1]
	if s.Whole != nil || s.Answer != "" || len(s.Diagrams)+len(s.Subformulas) > 0 || !strings.HasSuffix(s.Evidence[0].Text, "on all runs at once.") {
		t.Errorf("got %+v", s)
	}
}
