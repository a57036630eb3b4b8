package bdd

import "testing"

// BenchmarkQueens builds the placements of ten queens in a fixed order of the squares.
func BenchmarkQueens(b *testing.B) {
	const n, solutions = 10, 724
	for b.Loop() {
		m := New(nil)
		squares := m.Unsigned(singles(m, n*n))
		m.Pin()
		board := True
		for row := range n {
			board = board.And(Any(squares[row*n : row*n+n]...))
		}
		for s := range n * n {
			safe := True
			for t := range n * n {
				if rows, columns := s/n-t/n, s%n-t%n; s != t && (rows == 0 || columns == 0 || rows == columns || rows == -columns) {
					safe = safe.Minus(squares[t])
				}
			}
			board = board.And(squares[s].Not().Or(safe))
		}
		if got := board.Count(n * n).Int64(); got != solutions {
			b.Fatalf("%d solutions, want %d", got, solutions)
		}
	}
}
