package output

// The sets of a result can take far more room as lists than as sets. So they are first written to memory, within
// the allowance of the spec, and the result has either all of them or the reason why it has none.

import (
	"fmt"
	"iter"
	"strconv"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/sets"
	"ocasmt/oca/periodic"
	"ocasmt/solver"
)

// pageSize is the length from which a draft goes on to a new page.
const pageSize = 1 << 16

// draft is text in pages, so that it is not copied as it grows.
type draft struct {
	meter *budget.Meter
	pages [][]byte
	last  []byte
}

func (d *draft) printf(format string, args ...any) {
	d.last = fmt.Appendf(d.last, format, args...)
	d.turnPage()
}

func (d *draft) turnPage() {
	if len(d.last) < pageSize {
		return
	}
	const slack = 256
	d.meter.Check()
	d.pages, d.last = append(d.pages, d.last), make([]byte, 0, pageSize+slack)
}

func (d *draft) list(numbers iter.Seq[int64]) {
	separator := ""
	for n := range numbers {
		d.last = strconv.AppendInt(append(d.last, separator...), n, 10)
		d.turnPage()
		separator = ", "
	}
}

// set writes a set after some text, in the form of periodic.Set.MarshalJSON.
func (d *draft) set(before string, set sets.Set) {
	d.printf(`%s{"threshold": %d, "period": %d, "below": [`, before, set.Threshold(), set.Period())
	d.list(periodic.Set(set).Below())
	d.printf(`], "residues": [`)
	d.list(periodic.Set(set).Residues())
	d.printf("]}")
}

// drafted writes what write does, or else returns why it could not finish.
func (p *JSON) drafted(write func(*draft) (why string)) (why string) {
	var d draft
	err := p.opts.Allowance.Run(p.began, func(meter *budget.Meter) {
		d.meter = meter
		why = write(&d)
	})
	if err != nil {
		return unwritten(err)
	}
	for _, page := range append(d.pages, d.last) {
		_, _ = p.out.Write(page) // An error is left to the next Flush.
	}
	return why
}

func (p *JSON) states(r solver.Result) {
	if why := unlisted(p.model, p.opts.AllStates); why != "" {
		p.field("states_omitted", quote(why))
		why = p.drafted(func(d *draft) string { return p.groups(d, r) })
		if why != "" {
			p.note(fmt.Sprintf(`%s: "groups" is left out: %s`, r.Name, why))
		}
		return
	}
	if !hasExactSets(p.model, p.shown) {
		p.field("states_omitted", quote(partialSets))
		return
	}
	why := p.drafted(func(d *draft) string {
		natural, negative, why := p.listable(d.meter, r, p.shown)
		if why != "" {
			return why
		}
		p.sets(d, "states", natural)
		if p.model.IsSigned() {
			p.sets(d, "states_negative", negative)
		}
		return ""
	})
	if why != "" {
		p.field("states_omitted", quote(why))
		p.note(fmt.Sprintf(`%s: "states" is left out: %s`, r.Name, why))
	}
}

// listable returns the sets that r has in some states, or else why JSON cannot hold them.
func (p *JSON) listable(meter *budget.Meter, r solver.Result, states []int) (natural, negative []sets.Set, why string) {
	var numbers, bytes int64
	for _, s := range states {
		meter.Check()
		v := valuesIn(p.model, p.model.Principal(s), r.States)
		if v.far != nil {
			return nil, nil, "a set changes at a value too large for a threshold; the text output describes it"
		}
		natural, negative = append(natural, v.natural), append(negative, v.negative)
		for _, set := range []sets.Set{v.natural, v.negative} {
			count := min(set.Count(set.Threshold()+set.Period()), limits.ListedNumbers+1)
			width := len(", ") + len(strconv.FormatInt(max(set.Threshold(), set.Period()), 10))
			numbers, bytes = numbers+count, bytes+count*int64(width)
		}
		if numbers > limits.ListedNumbers {
			return nil, nil, fmt.Sprintf("the lists would hold more than %d numbers; the text output gives the same sets as guards", limits.ListedNumbers)
		}
	}
	meter.Reserve(bytes, 1)
	return natural, negative, ""
}

// groups writes the groups of initial states, if r has any. Only the last one can be without a set.
func (p *JSON) groups(d *draft, r solver.Result) (why string) {
	natural, negative, why := p.listable(d.meter, r, representatives(r.Groups))
	if why != "" || len(r.Groups) == 0 {
		return why
	}
	d.printf(fieldFormat, "groups", "[")
	separator := ""
	for i, g := range r.Groups {
		d.printf("%s\n     {\"where\": %s", separator, quote(g.Where))
		if g.State >= 0 {
			d.set(`, "set": `, natural[i])
		}
		if g.State >= 0 && p.model.IsSigned() {
			d.set(`, "set_negative": `, negative[i])
		}
		d.printf("}")
		separator = ","
	}
	d.printf("]")
	return ""
}

// sets writes an object with a set for each shown state.
func (p *JSON) sets(d *draft, key string, list []sets.Set) {
	d.printf(fieldFormat, key, "{")
	separator := ""
	for i, s := range p.shown {
		d.set(fmt.Sprintf("%s\n     %s: ", separator, quote(p.model.States[s].Name)), list[i])
		separator = ","
	}
	d.printf("}")
}
