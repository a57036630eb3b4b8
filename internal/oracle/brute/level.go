package brute

// Level k is the set of configurations at step k of a fair path. Over the space it is known from both
// sides: the nodes that it may touch, and those that it must. That pair determines the next one, so once
// a pair repeats, all the levels are known.

import (
	"encoding/binary"
	"slices"
)

// maxStored bounds the nodes in the levels that are kept for later searches.
const maxStored = 1 << 22

type level struct {
	may, must []node
	next      *level
}

// some says whether a has the value want somewhere in the level. A level is empty only if it starts from no fair path.
func (l *level) some(a values, want Truth) Truth {
	if len(l.may) == 0 {
		return Open
	}
	for _, n := range l.must {
		if a[n] == want {
			return True
		}
	}
	first := a[l.may[0]]
	for _, n := range l.may[1:] {
		if a[n] != first {
			return Open
		}
	}
	return first * want
}

// all says whether a holds in all of the level.
func (l *level) all(a values) Truth { return -l.some(a, False) }

// levels makes levels, and makes equal ones identical.
type levels struct {
	space  *space
	fair   values
	byKey  map[string]*level
	stored int
	// work counts the nodes that were looked at, so that a search can give up.
	work int
}

func newLevels(s *space, fair values) *levels {
	return &levels{space: s, fair: fair, byKey: map[string]*level{}}
}

// start returns level 0. It may forget the levels of earlier searches.
func (ls *levels) start(n node) *level {
	if ls.stored > maxStored {
		clear(ls.byKey)
		ls.stored = 0
	}
	return ls.intern([]node{n}, []node{n})
}

func (ls *levels) after(l *level) *level {
	if ls.work += 8 + len(l.may)/4; l.next != nil {
		return l.next
	}
	var may, must []node
	for _, n := range l.may {
		for _, m := range ls.space.moves[n] {
			may = append(may, m.targets...)
		}
	}
	for _, n := range l.must {
		for _, m := range ls.space.moves[n] {
			if m.sure && len(m.targets) == 1 && ls.fair[m.targets[0]] == True {
				must = append(must, m.targets[0])
			}
		}
	}
	ls.work += len(may)
	may = slices.DeleteFunc(may, func(n node) bool { return ls.fair[n] == False })
	slices.Sort(may)
	slices.Sort(must)
	l.next = ls.intern(slices.Compact(may), slices.Compact(must))
	return l.next
}

func (ls *levels) intern(may, must []node) *level {
	key := make([]byte, 0, 2*(1+len(may)+len(must)))
	for _, n := range slices.Concat([]node{node(len(may))}, may, must) {
		key = binary.AppendUvarint(key, uint64(n))
	}
	l, ok := ls.byKey[string(key)]
	if !ok {
		l = &level{may: may, must: must}
		ls.byKey[string(key)] = l
		ls.stored += cap(may) + cap(must)
	}
	return l
}

// A lasso is a sequence in which each item determines the next, unrolled on demand up to a repeat or a depth.
type lasso[T comparable] struct {
	items []T
	index map[T]int
	next  func(T) T
	depth int
	// period is 0 until a repeat is found. From then on, the last period items repeat for ever.
	period int
}

func newLasso[T comparable](first T, next func(T) T, depth int) *lasso[T] {
	return &lasso[T]{items: []T{first}, index: map[T]int{first: 0}, next: next, depth: depth}
}

// reach reports whether item k is known, after unrolling as far as that needs.
func (l *lasso[T]) reach(k int) bool {
	for l.period == 0 && len(l.items) <= min(k, l.depth) {
		item := l.next(l.items[len(l.items)-1])
		if i, ok := l.index[item]; ok {
			l.period = len(l.items) - i
		} else {
			l.index[item] = len(l.items)
			l.items = append(l.items, item)
		}
	}
	return l.period > 0 || k < len(l.items)
}

// at returns item k, which must have been reached.
func (l *lasso[T]) at(k int) T {
	if k >= len(l.items) {
		stem := len(l.items) - l.period
		k = stem + (k-stem)%l.period
	}
	return l.items[k]
}

// loop returns the items that repeat for ever, or nil if there is no repeat within the depth.
func (l *lasso[T]) loop() []T {
	if !l.reach(l.depth + 1) {
		return nil
	}
	return l.items[len(l.items)-l.period:]
}
