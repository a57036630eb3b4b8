package sets

import "ocasmt/internal/base/bitvec"

// Guess returns the set with the least threshold plus period that has the first n bits of word, for n > 0.
// It is no more than a guess about the numbers from n on.
func Guess(word bitvec.Vector, n int64) Set {
	// Read backwards, a suffix with period p is a prefix with a border p shorter (Knuth, Morris and Pratt).
	bit := func(i int64) bool { return word.Has(n - 1 - i) }
	border := make([]int64, n+1)
	longest := int64(1)
	for length := int64(2); length <= n; length++ {
		b := border[length-1]
		for b > 0 && bit(b) != bit(length-1) {
			b = border[b]
		}
		if bit(b) == bit(length-1) {
			b++
		}
		if border[length] = b; b > border[longest] {
			longest = length
		}
	}
	return Lasso(word, n-longest, longest-border[longest])
}
