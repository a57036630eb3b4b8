package traces

// This file writes a waveform, as a value change dump (IEEE 1364, section 18). One unit of time is one step.
// An enumeration is a string, which is an extension that GTKWave and most other viewers read.

import (
	"fmt"
	"io"
	"math/big"
	"strings"

	"ocasmt/internal/ts"
	"ocasmt/internal/ts/run"
)

func writeVCD(w io.Writer, r *run.Run, _ Heading) error {
	s, err := spell(w, r)
	if err != nil {
		return err
	}
	if gain := loopGain(r); gain != "" {
		s.printf("$comment Each time round the loop: %s $end\n", gain)
	}
	s.printf("$version ocasmt $end\n$timescale 1 ns $end\n$scope module main $end\n")
	widths, loop := s.widths(), identifier(len(s.columns))
	for i, c := range s.columns {
		kind := "wire"
		if c.Type&ts.Symbol != 0 {
			kind = "string"
		} else if c.Type == ts.Number {
			kind = "integer"
		}
		s.printf("$var %s %d %s %s $end\n", kind, widths[i], identifier(i), token(c.Name))
	}
	if !r.IsFinite() {
		s.printf("$var wire 1 %s %s $end\n", loop, s.ownName("loop"))
	}
	s.printf("$upscope $end\n$enddefinitions $end\n")
	shown := make([]string, len(s.columns))
	for time := 0; time <= s.last; time++ {
		s.printf("#%d\n", time)
		e := r.Evaluator(big.NewInt(int64(time)))
		for i, c := range s.columns {
			if change := s.dumped(c, c.value(e), widths[i]); change != shown[i] {
				s.printf("%s%s\n", change, identifier(i))
				shown[i] = change
			}
		}
		if !r.IsFinite() && time == s.loopStart {
			s.printf("1%s\n", loop)
		} else if !r.IsFinite() && time == 0 {
			s.printf("0%s\n", loop)
		}
	}
	s.printf("#%d\n", s.last+1)
	return s.Flush()
}

// widths returns the bits of each column. A number has 32, or else as many as its values need in two's complement.
func (s *spelling) widths() []int {
	widths := make([]int, len(s.columns))
	for time := 0; time <= s.last; time++ {
		e := s.Evaluator(big.NewInt(int64(time)))
		for i, c := range s.columns {
			widths[i] = max(widths[i], c.Word.Width, 1)
			if c.Type != ts.Number {
				continue
			}
			widths[i] = max(widths[i], 32)
			if value := c.value(e); value != nil {
				widths[i] = max(widths[i], value.BitLen()+1)
			}
		}
	}
	return widths
}

// dumped returns a value as it stands before the identifier.
func (s *spelling) dumped(c Column, value *big.Int, width int) string {
	switch {
	case c.Type&ts.Symbol != 0 && value == nil:
		return "s? "
	case c.Type&ts.Symbol != 0:
		return "s" + token(s.System.Spell(c.Type, c.Word, value)) + " "
	case value == nil && width == 1:
		return "x"
	case value == nil:
		return "bx "
	case width == 1:
		return fmt.Sprint(value.Bit(0))
	}
	return "b" + ts.WordType{Width: width}.Wrap(value).Text(2) + " "
}

// identifier returns the short name of a signal. It has only letters, so that it is never taken for a keyword.
func identifier(i int) string {
	const letters = 26
	if i < letters {
		return string(rune('A' + i))
	}
	return identifier(i/letters-1) + identifier(i%letters)
}

// token returns a text as one word of ASCII, with octal escapes.
func token(text string) string {
	var result strings.Builder
	for _, b := range []byte(text) {
		if b <= ' ' || b > '~' || b == '\\' || b == '$' {
			fmt.Fprintf(&result, `\%03o`, b)
		} else {
			result.WriteByte(b)
		}
	}
	return result.String()
}
