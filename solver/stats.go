package solver

// Stats has what the methods counted while they decided a spec, by names such as "solver_questions".
// The manual's page on commands lists them. Work that an earlier spec has done already is not counted again.
type Stats map[string]int64

// withShape adds the greatest threshold and the greatest period of a result's sets, if it has any.
func withShape(counts Stats, result Result) Stats {
	for _, set := range result.States {
		counts["threshold"] = max(counts["threshold"], set.Threshold())
		counts["period"] = max(counts["period"], set.Period())
	}
	return counts
}
