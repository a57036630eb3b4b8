package fixpoint

import (
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/bitvec"
)

const multiplier = 0x9E3779B97F4A7C15

// sliceHash hashes the slices of rows at evenly spaced places. If they are wide, it rolls from one to the next.
type sliceHash struct {
	rows  []bitvec.Vector
	width int64
	// sum is the polynomial in multiplier whose coefficients are the last slice's columns,
	// and power is multiplier^width. It is 0 before the first slice.
	sum, power uint64
}

// at returns the hash of the slice that starts at from, which is step on from the one before.
func (h *sliceHash) at(from, step int64) uint64 {
	if h.width/64 <= 2*arith.Abs(step) {
		return h.words(from, h.width)
	}
	lead, direction := from+h.width-1, int64(1)
	if step < 0 {
		lead, direction = from, -1
	}
	if h.power == 0 {
		h.power = 1
		for back := h.width - 1; back >= 0; back-- {
			h.sum, h.power = h.sum*multiplier+h.words(lead-back*direction, 1), h.power*multiplier
		}
		return h.sum
	}
	for back := arith.Abs(step) - 1; back >= 0; back-- {
		column := lead - back*direction
		h.sum = h.sum*multiplier + h.words(column, 1) - h.power*h.words(column-h.width*direction, 1)
	}
	return h.sum
}

func (h *sliceHash) words(from, n int64) (hash uint64) {
	for _, row := range h.rows {
		for i := int64(0); i < n; i += 64 {
			hash = (hash ^ hash>>29 ^ row.Word(from+i)&bitvec.Mask(n-i) + 1) * multiplier
		}
	}
	return hash
}
