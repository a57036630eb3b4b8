// Package bitvec reads and writes bit vectors 64 bits at a time, at any offset.
// Rows of counter values are shifted against each other in every hot loop, which
// general bit-set libraries do only by copying.
package bitvec

import "math/bits"

// Vector holds bit i in word i/64, at position i%64. Bits outside it read as 0.
type Vector []uint64

// New returns a cleared vector with room for n bits.
func New(n int64) Vector { return make(Vector, (n+63)>>6) }

// Len is the number of bits in v.
func (v Vector) Len() int64 { return int64(len(v)) << 6 }

// Has reports whether bit i is set.
func (v Vector) Has(i int64) bool {
	return uint64(i>>6) < uint64(len(v)) && v[i>>6]>>(i&63)&1 != 0
}

// Add sets bit i.
func (v Vector) Add(i int64) { v[i>>6] |= 1 << (i & 63) }

// Word returns bits i to i+63. The offset may be negative.
func (v Vector) Word(i int64) uint64 {
	w, shift := i>>6, uint(i&63)
	var word uint64
	if uint64(w) < uint64(len(v)) {
		word = v[w] >> shift
	}
	if uint64(w+1) < uint64(len(v)) {
		word |= v[w+1] << 1 << (63 - shift)
	}
	return word
}

// AddWord sets the bits of word at i to i+63, as far as they fit. The offset may be negative.
func (v Vector) AddWord(i int64, word uint64) {
	w, shift := i>>6, uint(i&63)
	if uint64(w) < uint64(len(v)) {
		v[w] |= word << shift
	}
	if uint64(w+1) < uint64(len(v)) {
		v[w+1] |= word >> 1 >> (63 - shift)
	}
}

// AddRange sets bit at+i for each set bit from+i of src, for i below n.
func (v Vector) AddRange(at int64, src Vector, from, n int64) {
	if first, end := (at+63)>>6, min(at+n, v.Len(), src.Len())>>6; at == from && at >= 0 && end > first+2 {
		whole := v[first:end]
		for i, word := range src[first:end] {
			whole[i] |= word
		}
		v.AddRange(at, src, from, first<<6-at)
		at, from, n = end<<6, end<<6, at+n-end<<6
	}
	for i := int64(0); i < n; i += 64 {
		v.AddWord(at+i, src.Word(from+i)&Mask(n-i))
	}
}

// Next returns the first set bit in [from, to), or to if there is none.
func (v Vector) Next(from, to int64) int64 {
	for i := from; i < min(to, v.Len()); i += 64 {
		if word := v.Word(i); word != 0 {
			return min(to, i+int64(bits.TrailingZeros64(word)))
		}
	}
	return to
}

// Intersect returns the bits that are set in both v and other, which have the same length.
func (v Vector) Intersect(other Vector) Vector {
	both := make(Vector, len(v))
	for i, word := range v {
		both[i] = word & other[i]
	}
	return both
}

// SubsetOf reports whether each bit of v is set in other, which has the same length.
func (v Vector) SubsetOf(other Vector) bool {
	for i, word := range v {
		if word&^other[i] != 0 {
			return false
		}
	}
	return true
}

// Mask has its low n bits set, or all of them if n is 64 or more.
func Mask(n int64) uint64 {
	if n >= 64 {
		return ^uint64(0)
	}
	return 1<<uint(n) - 1
}

// Agree counts how many bits, up to n, are the same in a from i on and in b from j on.
func Agree(a Vector, i int64, b Vector, j, n int64) int64 {
	for k := int64(0); k < n; k += 64 {
		if diff := a.Word(i+k) ^ b.Word(j+k); diff != 0 {
			return min(n, k+int64(bits.TrailingZeros64(diff)))
		}
	}
	return n
}

// AgreeBack counts how many bits, up to n, are the same in a below i and in b below j.
func AgreeBack(a Vector, i int64, b Vector, j, n int64) int64 {
	for k := int64(0); k < n; k += 64 {
		if diff := a.Word(i-k-64) ^ b.Word(j-k-64); diff != 0 {
			return min(n, k+int64(bits.LeadingZeros64(diff)))
		}
	}
	return n
}
