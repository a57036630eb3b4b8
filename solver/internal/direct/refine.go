package direct

// The order in which the enclosure of UE is narrowed. No method suits all questions, and the cost of each is hard
// to foresee. So the attempts form a tree. Those along a branch are ever more costly, and the branches run side by side.
// Each attempt begins with the best enclosure that any has found.

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
)

// forkDelay is the head start of the first branch of a fork.
const forkDelay = 30 * time.Millisecond

// attempt returns a region that lies within the answer, and one that contains it. Either may be nil.
type attempt func(*budget.Meter, enclosure) (sufficient, necessary system.Region)

// branch returns the answer, or stops the computation if its attempts leave the enclosure open.
type branch = func(*budget.Meter) system.Region

// refine returns the answer within an enclosure. The branches that begin with a sweep fork only after the coarse ones,
// since what follows has diagrams that are no simpler, and would only take their time.
func refine(meter *budget.Meter, q enclosure) system.Region {
	r := &refinement{best: q}
	r.renew()
	over := r.branch(sweeps(false, []precision{endsOnly}, coarse[:2]),
		r.withFitted(func(cycles []precision) []attempt { return sweeps(false, coarse[2:], farSighted, cycles, fine) }),
		r.branch([]attempt{byAutomata(witnessByPivots)}))
	under := r.branch(sweeps(true, toothless(coarse[:2])),
		r.withFitted(func(cycles []precision) []attempt { return sweeps(true, toothless(coarse[2:], cycles, fine)) }),
		r.withFitted(func(cycles []precision) []attempt {
			return sweeps(true, coarse[:2], farSighted, cycles, coarse[2:], fine)
		}))
	unswept := r.branch(firstLevels,
		r.branch(deeperLevels),
		r.branch([]attempt{byAutomata(witnessByAcceleration)}))
	return budget.First(meter, headStart, func(meter *budget.Meter) system.Region { return budget.First(meter, 0, over, under) }, unswept)
}

// sweeps returns the attempts at one approximation, with each precision in turn.
func sweeps(under bool, lists ...[]precision) (attempts []attempt) {
	for _, p := range slices.Concat(lists...) {
		attempts = append(attempts, func(meter *budget.Meter, q enclosure) (_, _ system.Region) {
			found := q.approximate(meter, q.open(), p, under)
			if under {
				return found, nil
			}
			return nil, found
		})
	}
	return attempts
}

// refinement is an enclosure that several branches narrow side by side.
type refinement struct {
	mutex sync.Mutex
	best  enclosure
	// The attempts under way began with an enclosure of about this size. Once it is much smaller,
	// a diagram may have a far shorter period, so outdated is cancelled and they begin again.
	size     int
	outdated context.Context
	outdate  context.CancelFunc
}

func (r *refinement) renew() {
	r.size = r.best.size()
	r.outdated, r.outdate = context.WithCancel(context.Background())
}

// size counts the states that the open ones lead to, and again those that infinitely many unsettled values may lead to.
func (q enclosure) size() int {
	open := q.open()
	endless := slices.DeleteFunc(slices.Clone(open), func(s int) bool { return q.unsettled(s).IsFinite() })
	return len(q.sys.Closure(open)) + len(q.sys.Closure(endless))
}

// current returns the best enclosure, and a context that ends when it is outdated.
func (r *refinement) current() (enclosure, context.Context) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.best, r.outdated
}

// branch makes the attempts in turn, and then forks.
func (r *refinement) branch(attempts []attempt, forks ...branch) branch {
	return func(meter *budget.Meter) system.Region {
		failure := errUnsuited
		for left := attempts; ; {
			q, outdated := r.current()
			switch {
			case len(q.open()) == 0:
				return q.lower
			case len(left) == 0 && len(forks) == 0:
				budget.Stop(failure)
			case len(left) == 0:
				return budget.First(meter, forkDelay, forks...)
			}
			err := r.try(outdated, meter, left[0], q)
			if errors.Is(err, budget.ErrInternal) || errors.Is(err, budget.ErrMemory) {
				budget.Stop(err)
			}
			meter.Check()
			if err != nil && outdated.Err() != nil {
				continue
			}
			// An attempt that passes a limit is left out: another may do.
			failure, left = cmp.Or(err, failure), left[1:]
		}
	}
}

// withFitted is a branch whose attempts use the precisions that fit the states which are open when it begins.
func (r *refinement) withFitted(attempts func([]precision) []attempt) branch {
	return func(meter *budget.Meter) system.Region {
		q, _ := r.current()
		sys, _, _ := q.part(q.open())
		return r.branch(attempts(fitted(meter, sys)))(meter)
	}
}

// try makes an attempt on q, unless that becomes outdated first, and narrows the enclosure by what it finds.
func (r *refinement) try(outdated context.Context, meter *budget.Meter, attempt attempt, q enclosure) error {
	ctx, cancel := context.WithCancel(meter.Context())
	defer cancel()
	defer context.AfterFunc(outdated, cancel)()
	var sufficient, necessary system.Region
	if err := meter.Within(ctx, func(meter *budget.Meter) { sufficient, necessary = attempt(meter, q) }); err != nil {
		return err
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if sufficient != nil {
		r.best.include(meter, sufficient)
	}
	if necessary != nil {
		r.best.exclude(meter, necessary)
	}
	if 5*r.best.size() <= 4*r.size {
		r.outdate()
		r.renew()
	}
	return nil
}
