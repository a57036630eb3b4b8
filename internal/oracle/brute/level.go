package brute

// Level k is the set of configurations at step k of a fair path. Over the space it is known from both
// sides: the nodes that it may touch, and those that it must. That pair determines the next one, so once
// a pair repeats, all the levels are known.

import "slices"

// maxStored bounds the nodes in the levels that are kept for later searches.
const maxStored = 1 << 22

type level struct {
	place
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
	byHash map[uint64][]*level
	stored int
	// work counts the nodes that were looked at, so that a search can give up.
	work int
	// may and must collect the level that is being made.
	may, must nodeSet
}

func newLevels(s *space, fair values) *levels {
	return &levels{space: s, fair: fair, byHash: map[uint64][]*level{},
		may: nodeSet{has: make([]bool, len(fair))}, must: nodeSet{has: make([]bool, len(fair))}}
}

// start returns level 0. It may forget the levels of earlier searches.
func (ls *levels) start(n node) *level {
	if ls.stored > maxStored {
		clear(ls.byHash)
		ls.stored = 0
	}
	ls.may.add(n)
	ls.must.add(n)
	return ls.finish()
}

func (ls *levels) after(l *level) *level {
	if ls.work += 8 + len(l.may)/4; l.next != nil {
		return l.next
	}
	for _, n := range l.may {
		for _, m := range ls.space.moves[n] {
			ls.work += len(m.targets)
			for _, target := range m.targets {
				if ls.fair[target] != False {
					ls.may.add(target)
				}
			}
		}
	}
	for _, n := range l.must {
		for _, m := range ls.space.moves[n] {
			if m.sure && len(m.targets) == 1 && ls.fair[m.targets[0]] == True {
				ls.must.add(m.targets[0])
			}
		}
	}
	l.next = ls.finish()
	return l.next
}

// finish returns the level that was collected, and makes room for the next.
func (ls *levels) finish() *level {
	defer ls.may.clear()
	defer ls.must.clear()
	hash := ls.may.hash + 3*ls.must.hash
	for _, l := range ls.byHash[hash] {
		if ls.may.equals(l.may) && ls.must.equals(l.must) {
			return l
		}
	}
	both := slices.Concat(ls.may.members, ls.must.members)
	l := &level{may: both[:len(ls.may.members)], must: both[len(ls.may.members):]}
	ls.byHash[hash], ls.stored = append(ls.byHash[hash], l), ls.stored+len(both)
	return l
}

// nodeSet has its members in any order, and a hash that does not depend on the order.
type nodeSet struct {
	members []node
	has     []bool
	hash    uint64
}

func (s *nodeSet) add(n node) {
	if !s.has[n] {
		mixed := uint64(n+1) * 0x9e3779b97f4a7c15
		s.has[n], s.members, s.hash = true, append(s.members, n), s.hash+(mixed^mixed>>29)*mixed
	}
}

func (s *nodeSet) equals(distinct []node) bool {
	return len(distinct) == len(s.members) && !slices.ContainsFunc(distinct, func(n node) bool { return !s.has[n] })
}

func (s *nodeSet) clear() {
	for _, n := range s.members {
		s.has[n] = false
	}
	s.members, s.hash = s.members[:0], 0
}
