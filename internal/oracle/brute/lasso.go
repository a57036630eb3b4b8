package brute

// A lasso is a sequence in which each item determines the next, unrolled on demand up to a repeat or a depth.
type lasso[T item] struct {
	items []T
	next  func(T) T
	depth int
	// period is 0 until a repeat is found. From then on, the last period items repeat for ever.
	period int
}

// An item is a pointer that is equal for equal contents. It may be in one lasso at a time.
type item interface {
	comparable
	index() *int
}

// place is where an item was last put in a lasso. It finds a repeat much faster than a map would.
type place struct{ at int }

func (p *place) index() *int { return &p.at }

// from starts the sequence anew.
func (l *lasso[T]) from(first T) *lasso[T] {
	*first.index() = 0
	l.items, l.period = append(l.items[:0], first), 0
	return l
}

// reach reports whether item k is known, after unrolling as far as that needs.
func (l *lasso[T]) reach(k int) bool {
	for l.period == 0 && len(l.items) <= min(k, l.depth) {
		next := l.next(l.items[len(l.items)-1])
		if i := next.index(); *i < len(l.items) && l.items[*i] == next {
			l.period = len(l.items) - *i
		} else {
			*i, l.items = len(l.items), append(l.items, next)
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
