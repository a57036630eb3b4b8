package main

// The commands, flags, exit statuses and JSON keys of the releases, commits c8716b1 and f2071e0, must stay, and the
// files that they read must keep their meaning. Add to these lists at each release, and take nothing out.
// The exported Go names are in internal/app/released.

import (
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

func TestReleasedFlagsStay(t *testing.T) {
	const specs, limits = "f= ltl= spec= at= signed deadlock= ", "timeout= memory= "
	// A flag that takes a value ends in "=".
	for name, flags := range map[string]string{
		"solve":      specs + limits + "states= engine= literal solver= json brief explain all-states",
		"certify":    specs + limits + "o=",
		"verify":     specs + limits + "solver= json brief all-states",
		"emit":       specs + limits + "o=",
		"report":     specs + limits + "states= engine= literal solver= o= output=",
		"crosscheck": specs + limits + "random= seed= smv without= literal verbose jobs= o= solver=",
		"bench":      limits + "engine= solver= literal peer= deadlock= jobs= repeat= format= plot=",
		"export":     specs + limits + "format= bits= o=",
		"completion": "",
	} {
		command := newApp(io.Discard, io.Discard).Command(name)
		if command == nil {
			t.Errorf("the command %s is gone", name)
			continue
		}
		for spelling := range strings.FieldsSeq(flags) {
			name, hasValue := strings.CutSuffix(spelling, "=")
			if flag, err := findFlag(command, name); err != nil || takesValue(flag) != hasValue {
				t.Errorf("%s %s is not as it was released: %v", command.Name, dashed(name), err)
			}
		}
	}
}

// released is the folder of the models, and of the certificates and the JSON that f2071e0 wrote for them.
const released = "testdata/released"

func TestReleasedCommandsKeepTheirExitStatus(t *testing.T) {
	t.Chdir(released)
	for command, want := range map[string]int{
		"solve plain.oca --spec ends --engine direct --timeout 0 --memory 1G": 0,
		"solve plain.oca --spec together --engine smt --solver z3":            0,
		"solve counter.smv --states listed --engine auto":                     exitFails,
		"solve counter.smv --states symbolic":                                 exitFails,
		"solve counter.smv --states auto --spec natural --at jobs=7":          0,
		"solve plain.oca --spec ends --timeout 1ns":                           exitUnknown,
		"solve dead-end.oca --deadlock error":                                 exitBadInput,
		"solve plain.oca --no-such-flag":                                      exitBadInput,
		"certify plain.oca --spec ends -o OUT":                                0,
		"verify dead-end.oca --deadlock stutter --at down:3 OUT/none.smt2":    exitBadInput,
		"verify plain.oca -f idle OUT/f1.smt2":                                exitFails,
		"emit plain.oca --spec together -o OUT":                               0,
		"report fair.oca -o OUT/report.html":                                  0,
		"crosscheck plain.oca --spec ends":                                    0,
		"export counter.smv --format oca":                                     0,
		"export counter.smv --format dot":                                     0,
		"export fair.oca --format smv --bits 4":                               0,
		"completion bash":                                                     0,
	} {
		out := t.TempDir()
		// This is a certificate for another formula.
		if err := os.WriteFile(filepath.Join(out, "f1.smt2"), readFile(t, "plain/until.smt2"), 0o600); err != nil {
			t.Fatal(err)
		}
		args := strings.Fields(command)
		for i := range args {
			args[i] = strings.Replace(args[i], "OUT", out, 1)
		}
		if _, status := runProgram(t, args...); status != want {
			t.Errorf("%s: the exit status is %d, and was %d in the release", command, status, want)
		}
	}
}

// Each result has the keys and values that the release wrote. It may have more keys, and other notes.
func TestReleasedFilesKeepTheirMeaning(t *testing.T) {
	t.Chdir(released)
	for name, command := range map[string]string{
		"plain":             "solve plain.oca",
		"fair":              "solve fair.oca",
		"dead-end-prune":    "solve dead-end.oca --deadlock prune",
		"dead-end-stutter":  "solve dead-end.oca --deadlock stutter",
		"counter":           "solve counter.smv --all-states",
		"counter-at":        "solve counter.smv --at mode=busy,jobs=5",
		"counter-signed":    "solve counter.smv --signed",
		"signed":            "solve signed.smv",
		"linear":            "solve linear.smv",
		"finite":            "solve finite.smv",
		"names":             "solve names.smv",
		"plain-verified":    "verify plain.oca plain/often.smt2 plain/some.smt2 plain/together.smt2 plain/until.smt2",
		"counter-verified":  "verify counter.smv counter/drains.smt2 counter/natural.smt2",
		"signed-verified":   "verify signed.smv signed/positive.smt2",
		"dead-end-verified": "verify --deadlock stutter dead-end.oca dead-end/stays.smt2",
	} {
		t.Run(name, func(t *testing.T) {
			out, _ := runProgram(t, append(strings.Fields(command), "--json")...)
			got, want := resultsIn(t, out), resultsIn(t, readFile(t, name+".json"))
			if len(got) != len(want) {
				t.Fatalf("%d results, and %d in the release:\n%s", len(got), len(want), out)
			}
			for i, result := range want {
				delete(result, "notes")
				for key, value := range result {
					if !reflect.DeepEqual(got[i][key], value) {
						t.Errorf("%v: %s is %v, and was %v in the release", result["name"], key, got[i][key], value)
					}
				}
			}
		})
	}
}

func resultsIn(t *testing.T, document []byte) []map[string]any {
	t.Helper()
	var top struct{ Results []map[string]any }
	if err := json.Unmarshal(document, &top); err != nil || len(top.Results) == 0 {
		t.Fatalf("no results in %s: %v", document, err)
	}
	return top.Results
}

func readFile(t *testing.T, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func TestReleasedJSONKeysStay(t *testing.T) {
	const set = " results.states.open.threshold:number results.states.open.period:number results.states.open.residues:number"
	model := filepath.Join(t.TempDir(), "m.oca")
	if err := os.WriteFile(model, []byte("init open 1\nopen -> open +1"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		args   []string
		status int
		keys   string
	}{
		{
			[]string{"solve", "--json", model, "-f", "c = 0 | c > 5"}, exitFails,
			"results.name:string results.formula:string results.verdict:string results.engine:string " +
				"results.fails_at.state:string results.fails_at.counter:string results.states.open.below:number" + set,
		},
		{[]string{"solve", "--json", model, "-f", "EF open", "--timeout", "1ns"}, exitUnknown, "results.reason:string"},
		{[]string{"solve", "--json", model, "-f", "c < 100000000000"}, 0, "results.states_omitted:string"},
		{
			[]string{"solve", "--json", "--explain", model, "-f", "EG open", "-f", "EF c = 3", "-f", "FA c = 3"}, 0,
			"results.evidence.state:string results.evidence.counter:string results.evidence.bound:string " +
				"results.evidence.path.lines:number results.evidence.path.times:string results.evidence.loop.lines:number",
		},
		{[]string{"solve", "--json", "--explain", "../../examples/queue.smv", "-f", "EF shedding"}, 0, "results.evidence.path.states:string"},
		{
			[]string{"solve", "--json", "--explain", released + "/linear.smv", "--spec", "ltl2"}, exitFails,
			"results.logic:string results.evidence.path.inputs:string results.evidence.loop.states:string " +
				"results.evidence.fair.constraint:string results.evidence.fair.line:number results.evidence.fair.block:number " +
				"results.evidence.fair.round:string results.evidence.fair.step:number",
		},
		{
			[]string{"solve", "--json", released + "/many.smv"}, exitFails,
			"results.states_omitted:string results.groups.where:string results.groups.set.threshold:number " +
				"results.groups.set_negative.period:number",
		},
		{[]string{"solve", "--json", released + "/dead-end.oca", "--deadlock", "prune"}, exitFails, "notes:string results.notes:string"},
		{
			[]string{"solve", "--json", model, released + "/dead-end.oca", "-f", "true"}, exitBadInput,
			"results.file:string errors.file:string errors.line:number errors.column:number errors.message:string",
		},
		{
			[]string{"bench", "--format", "json", "--engine", "direct", "--peer", "no-such-solver", "race-2"}, 0,
			"runs.case:string runs.tool:string runs.status:string runs.seconds:number runs.peak_bytes:number " +
				"runs.verdicts.together:string runs.note:string",
		},
	} {
		out, status := runProgram(t, c.args...)
		var document any
		if err := json.Unmarshal(out, &document); err != nil || status != c.status {
			t.Fatalf("%q: status %d, %v", c.args, status, err)
		}
		found := map[string]bool{}
		collectKeys(document, "", found)
		for key := range strings.FieldsSeq(c.keys) {
			if !found["."+key] {
				t.Errorf("%q no longer writes %s", c.args, key)
			}
		}
	}
}

// runProgram runs the program as a process of its own, which bench needs.
func runProgram(t *testing.T, args ...string) (stdout []byte, status int) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "ocasmt", args...)
	stdout, err := cmd.Output()
	if cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return stdout, cmd.ProcessState.ExitCode()
}

// collectKeys adds the path of each string and number in a JSON value, with its type. Lists add nothing to a path.
func collectKeys(value any, path string, found map[string]bool) {
	switch value := value.(type) {
	case map[string]any:
		for key, inner := range value {
			collectKeys(inner, path+"."+key, found)
		}
	case []any:
		for _, inner := range value {
			collectKeys(inner, path, found)
		}
	case string:
		found[path+":string"] = true
	case float64:
		found[path+":number"] = true
	}
}
