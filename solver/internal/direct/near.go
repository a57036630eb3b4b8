package direct

import (
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

// nearZero returns some of the configurations that satisfy a UE b: those for which the bound, and the
// counter on all the paths, are below 64·words. It returns none if that would take more than effort.
func nearZero(meter *budget.Meter, sys system.System, a, b system.Region, words int, effort int64) system.Region {
	size, found := 64*words, make(system.Region, len(sys))
	var edges int64
	for _, list := range sys {
		edges += int64(len(list))
	}
	if words == 0 || edges > effort/int64(size*size*words) {
		return found
	}
	// A configuration is state·size + counter.
	configs := len(sys) * size
	meter.Reserve(int64(configs), int64(16*words))
	inA, holds := bitvec.New(int64(configs)), bitvec.New(int64(configs))
	var steps [][2]int
	// Served has a plane for each word. In round k, bit m says that some path has b at step k and, if m > 0, a at step k-m.
	served, before := make([]uint64, words*configs), make([]uint64, words*configs)
	for s, list := range sys {
		a[s].AddTo(inA[s*words:][:words], 0)
		for value := range b[s].Members(0, int64(size)) {
			served[s*size+int(value)] = 1
		}
		for _, e := range list {
			for value := range e.Guard.Members(0, int64(size)) {
				if after := e.After(value); after < int64(size) {
					steps = append(steps, [2]int{s*size + int(value), e.To*size + int(after)})
				}
			}
		}
	}
	for k := 1; k < size; k++ {
		meter.Check()
		served, before = before, served
		for word := 0; word <= k/64; word++ {
			now, then := served[word*configs:][:configs], before[word*configs:][:configs]
			clear(now)
			for _, step := range steps {
				now[step[0]] |= then[step[1]]
			}
		}
		for x := range configs {
			if served[x]&1 == 0 || !inA.Has(int64(x)) {
				continue
			}
			served[k/64*configs+x] |= 1 << (k % 64)
			all := served[k/64*configs+x] == bitvec.Mask(int64(k%64+1))
			for word := 0; all && word < k/64; word++ {
				all = served[word*configs+x] == bitvec.Mask(64)
			}
			if all {
				holds.Add(int64(x))
			}
		}
	}
	for s := range found {
		found[s] = sets.FromBits(holds[s*words:][:words], int64(size), 0)
	}
	return found
}
