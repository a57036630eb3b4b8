package certify

// This file chooses a row for each counter value of a diagram, as a function that is linear in pieces.
// Each piece is a ray of points within one patch. The rows have any size, since the periods of independent cycles multiply.

import (
	"errors"
	"math/big"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/plane"
	"ocasmt/internal/math/sets"
	smt "ocasmt/internal/oracle/certificate"
)

// patchesOf returns the parts of the cells that lie within a patch.
func patchesOf(cells []plane.Cell, within plane.Patch) (patches []plane.Patch) {
	for _, cell := range cells {
		if patch, ok := within.Intersect(cell); ok {
			patches = append(patches, patch)
		}
	}
	return patches
}

// counters returns the counter values that occur in the patches.
func counters(patches []plane.Patch) (values sets.Set) {
	for _, patch := range patches {
		values = values.Union(patch.Counters())
	}
	return values
}

// bounds returns pieces that give, for each of the values, the number of a row in which a patch has it, plus offset.
func (f *finder) bounds(patches []plane.Patch, values sets.Set, offset int64) (pieces []piece) {
	columns := make([]sets.Set, len(patches))
	for i, patch := range patches {
		columns[i] = patch.Counters()
	}
	for !values.IsEmpty() {
		f.meter.Check()
		v, best := values.Next(0), plane.Ray{}
		for i, patch := range patches {
			if !columns[i].Has(v) {
				continue
			}
			for _, r := range patch.Rays(v, columns[i].Next(v+1)) {
				if r.End > best.End || r.End == best.End && r.DV < best.DV {
					best = r
				}
			}
		}
		if best.End == 0 || len(pieces) == mostStages {
			budget.Stop(errors.New("no bound with few enough pieces was found in a diagram"))
		}
		covered := sets.Progression(v, best.End, best.DV)
		values, pieces = values.Minus(covered), append(pieces, piece{covered, rowOf(best, offset)})
	}
	return pieces
}

// rowOf returns the row of a ray, plus offset, as a function of v. If its slope is a fraction, it
// uses the quotient that goes with the remainder by which the ray is chosen, since each other one can stall a solver.
func rowOf(r plane.Ray, offset int64) string {
	start := bigNumber(new(big.Int).Add(r.K, big.NewInt(offset)))
	if r.DK.Sign() == 0 {
		return start
	}
	distance := shifted("v", -r.V)
	slope, rest := new(big.Int).QuoRem(r.DK, big.NewInt(r.DV), new(big.Int))
	if rest.Sign() != 0 {
		slope, distance = r.DK, shifted(smt.Apply("div", "v", smt.Number(r.DV)), -(r.V/r.DV))
	}
	return smt.Apply("+", smt.Apply("*", bigNumber(slope), distance), start)
}

func bigNumber(n *big.Int) string {
	if n.Sign() < 0 {
		return smt.Apply("-", new(big.Int).Neg(n).String())
	}
	return n.String()
}
