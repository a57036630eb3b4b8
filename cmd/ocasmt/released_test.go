package main

// The commands, flags and JSON keys of the release, commit c8716b1, must stay. Add to these lists at each release,
// and take nothing out. The exported Go names are in internal/app/released.

import (
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestReleasedFlagsStay(t *testing.T) {
	const specs, limits = "f= spec= at= deadlock= ", "timeout= memory= "
	// A flag that takes a value ends in "=".
	for name, flags := range map[string]string{
		"solve":      specs + limits + "engine= solver= json brief explain all-states",
		"emit":       specs + limits + "o=",
		"report":     specs + limits + "engine= solver= o= output=",
		"crosscheck": specs + limits + "random= seed= verbose jobs= o= solver=",
		"bench":      limits + "engine= solver= peer= deadlock= jobs= repeat= format= plot=",
		"export":     specs + "memory= format= bits= o=",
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
