package certify

// This file cuts the counter values into bands, in each of which a list of sets repeats.

import (
	"slices"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/sets"
)

const (
	// shortestBand is the least length at which a band is worth a linear rank.
	shortestBand = 8
	// A pattern that is longer than shortPeriod is also cut into its runs, if it has at most mostRuns.
	shortPeriod = 16
	mostRuns    = 16
)

// band is the values in [from, to), in which the sets repeat with the period.
// If every is not 0, the band lies within a long pattern, and comes again with that period.
type band struct{ from, to, period, every int64 }

// bandsOf returns the bands of the sets, and within those that have a long pattern, the bands between the ends of its runs.
func bandsOf(meter *budget.Meter, list []sets.Set) (bands []band) {
	pieces := make([][]sets.Piece, len(list))
	var cuts []int64
	for i, set := range list {
		pieces[i] = slices.Collect(set.Pieces())
		for _, p := range pieces[i] {
			cuts = append(cuts, p.From, p.To)
		}
	}
	for _, whole := range between(cuts) {
		meter.Check()
		short, ends := int64(1), []int64(nil)
		var long []sets.Set
		for i := range list {
			for pieces[i][0].To <= whole.from {
				pieces[i] = pieces[i][1:]
			}
			period := pieces[i][0].Period
			if whole.period = min(arith.LCM(whole.period, period), limits.Period); period <= shortPeriod {
				short = arith.LCM(short, period)
			} else {
				long = append(long, list[i])
			}
		}
		// Two periods hold a whole copy of each run.
		end := min(whole.to, whole.from+2*whole.period)
		for _, set := range long {
			ends = append(ends, runEnds(set, whole.from, end)...)
		}
		if len(ends) > 0 {
			for _, run := range between(append(ends, whole.from, end)) {
				if run.period = short; end < whole.to {
					run.every = whole.period
				}
				bands = append(bands, run)
			}
		}
		bands = append(bands, whole)
	}
	return bands
}

// between returns the bands from each cut to the next that are not too short.
func between(cuts []int64) (bands []band) {
	slices.Sort(cuts)
	for i := 1; i < len(cuts); i++ {
		if cuts[i]-cuts[i-1] >= shortestBand {
			bands = append(bands, band{from: cuts[i-1], to: cuts[i], period: 1})
		}
	}
	return bands
}

// runEnds returns the values in [from, to) at which runs of members begin and end, or none if there are many.
func runEnds(set sets.Set, from, to int64) (ends []int64) {
	sides := [2]sets.Set{set, set.Complement()}
	for v := set.Next(from); v < to; v = sides[len(ends)%2].Next(v) {
		if ends = append(ends, v); len(ends) > 4*mostRuns {
			return nil
		}
	}
	return ends
}
