package sets

import "ocasmt/internal/base/bitvec"

// Mirror returns end-1-v for each member v of s below end.
func (s Set) Mirror(end int64) Set {
	var image Set
	for piece := range s.Pieces() {
		to := min(piece.To, end)
		if piece.From >= to {
			break
		}
		period := min(piece.Period, to-piece.From)
		word := bitvec.New(period)
		for v := range s.Members(to-period, to) {
			word.Add(to - 1 - v)
		}
		image = image.Union(Repeat(word, 0, period, end-to, end-piece.From))
	}
	return image
}
