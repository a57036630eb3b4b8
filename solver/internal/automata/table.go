package automata

import "math/bits"

const multiplier = 0x9E3779B97F4A7C15

func mix(x uint64) uint64 {
	high, low := bits.Mul64(x, multiplier)
	high, low = bits.Mul64(high^low, 0xD6E8FEB86659FD93)
	return high ^ low
}

func hashOf(vector []int64) (hash uint64) {
	for _, x := range vector {
		hash = hash*multiplier + uint64(x)
	}
	return hash
}

// table numbers states by their hashes, with open addressing. The states themselves stay in the
// caller's flat arrays, where a map would need a string for each.
type table struct {
	slots []slot
	used  int
}

type slot struct {
	hash uint64
	// number is one more than the state's, or 0 in a free slot.
	number int32
}

func newTable(room int) *table { return &table{slots: make([]slot, 2<<bits.Len(uint(room)))} }

func (t *table) clear() {
	clear(t.slots)
	t.used = 0
}

// find returns a state with the hash for which same holds, or else enters fresh and returns that.
// A nil same says that the hash identifies the state.
func (t *table) find(hash uint64, fresh int32, same func(state int32) bool) int32 {
	mask := len(t.slots) - 1
	at := int((hash^hash>>32)*multiplier>>32) & mask
	for ; t.slots[at].number != 0; at = (at + 1) & mask {
		if s := t.slots[at]; s.hash == hash && (same == nil || same(s.number-1)) {
			return s.number - 1
		}
	}
	t.slots[at] = slot{hash, fresh + 1}
	if t.used++; 2*t.used > len(t.slots) {
		old := t.slots
		t.slots, t.used = make([]slot, 4*len(old)), 0
		for _, s := range old {
			if s.number != 0 {
				t.find(s.hash, s.number-1, func(int32) bool { return false })
			}
		}
	}
	return fresh
}
