package fixpoint

import (
	"testing"

	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/math/sets"
)

func TestRolledHashesAreEqualForEqualSlices(t *testing.T) {
	const period = 501
	row := bitvec.New(5000)
	sets.Progression(7, sets.Infinity, period).AddTo(row, 0)
	for _, step := range []int64{3, -3} {
		hash := sliceHash{rows: []bitvec.Vector{row}, width: 1000}
		first := hash.at(2000, step)
		for moved := int64(3); moved <= 2*period; moved += 3 {
			if same := hash.at(2000+moved*step/3, step) == first; same != (moved%period == 0) {
				t.Fatalf("after %d in steps of %d, the hashes are equal: %v", moved, step, same)
			}
		}
	}
}
