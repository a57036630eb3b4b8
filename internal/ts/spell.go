package ts

import (
	"fmt"
	"math/big"
)

// Spell returns a value as SMV writes it. A word is a decimal constant, as in NuSMV's traces.
func (s *System) Spell(t Type, w WordType, value *big.Int) string {
	switch {
	case t == Boolean && value.Sign() == 0:
		return "FALSE"
	case t == Boolean:
		return "TRUE"
	case t == Word && !w.Signed:
		return fmt.Sprintf("0ud%d_%v", w.Width, value)
	case t == Word && value.Sign() >= 0:
		return fmt.Sprintf("0sd%d_%v", w.Width, value)
	case t == Word:
		return fmt.Sprintf("-0sd%d_%v", w.Width, new(big.Int).Neg(value))
	case t&Symbol != 0 && value.IsInt64() && value.Int64() >= FirstSymbol && value.Int64()-FirstSymbol < int64(len(s.Symbols)):
		return s.Symbols[value.Int64()-FirstSymbol]
	}
	return value.String()
}

// SpellValue returns a value of v as SMV writes it.
func (s *System) SpellValue(v *Variable, value *big.Int) string {
	return s.Spell(v.Type, v.Word, value)
}
