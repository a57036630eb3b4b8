package output

// The statistics of a result: its seconds, and then its counts in the order of their names.

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"ocasmt/solver"
)

func statsText(r solver.Result) string {
	items := []string{fmt.Sprintf("stats: seconds %.3f", r.Elapsed.Seconds())}
	for _, name := range slices.Sorted(maps.Keys(r.Stats)) {
		items = append(items, fmt.Sprint(strings.ReplaceAll(name, "_", " "), " ", r.Stats[name]))
	}
	return strings.Join(items, ", ")
}

func statsJSON(r solver.Result) []byte {
	text := fmt.Appendf(nil, `{"seconds": %.6f`, r.Elapsed.Seconds())
	for _, name := range slices.Sorted(maps.Keys(r.Stats)) {
		text = fmt.Appendf(text, ", %s: %d", quote(name), r.Stats[name])
	}
	return append(text, '}')
}
