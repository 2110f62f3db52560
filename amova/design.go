package amova

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/phylomesh/phylomesh/internal/natural"
	"github.com/phylomesh/phylomesh/internal/phrase"
	"github.com/phylomesh/phylomesh/sequence"
)

// ErrPopulations means that the data lack the populations that a method needs.
var ErrPopulations = errors.New("too few populations")

// maxIndividuals bounds the lists that are permuted.
const maxIndividuals = 50_000_000

// A deme is a population with the row of each of its individuals.
type deme struct {
	sequence.Population
	individuals []int32
}

// demes returns the populations in the census's order, with their individuals in
// the order of their names.
func (d *dataset) demes() ([]deme, error) {
	var demes []deme
	index := map[string]int{}
	for i, population := range d.census.Populations() {
		demes, index[population.Name] = append(demes, deme{Population: population}), i
	}
	var unplaced []string
	total, lost := 0, 0
	for _, row := range natural.Order(d.names) {
		for _, tally := range d.census.Tallies(d.names[row]) {
			if tally.Population == "" {
				unplaced, lost = append(unplaced, d.names[row]), lost+tally.Count
				continue
			}
			if total += tally.Count; total > maxIndividuals {
				return nil, fmt.Errorf("%w: there are more than %d individuals", sequence.ErrLimit, maxIndividuals)
			}
			p := &demes[index[tally.Population]]
			p.individuals = append(p.individuals, slices.Repeat([]int32{int32(row)}, tally.Count)...)
		}
	}
	demes = slices.DeleteFunc(demes, func(p deme) bool { return len(p.individuals) == 0 })
	switch len(demes) {
	case 0:
		return nil, fmt.Errorf("%w: the samples are in none; give each sample's population", ErrPopulations)
	case 1:
		return nil, fmt.Errorf("%w: all samples are in %s, and a comparison needs two or more", ErrPopulations, phrase.Quote(demes[0].Name))
	}
	if lost > 0 {
		d.notes = append(d.notes, sequence.Note{Kind: sequence.SamplesDropped, Count: lost, Names: unplaced,
			Text: fmt.Sprintf("left out %s in no population: %s", phrase.Count(lost, "individual"), phrase.List(unplaced))})
	}
	return demes, nil
}

// A design lays individuals out by population, and populations by group.
type design struct {
	individuals []int32
	sizes       []int // by population
	groups      []int // populations in each group; one group holds them all if there are no groups
}

func newDesign(groups ...[]deme) design {
	var d design
	for _, group := range groups {
		d.groups = append(d.groups, len(group))
		for _, p := range slices.SortedFunc(slices.Values(group), func(a, b deme) int { return natural.Compare(a.Name, b.Name) }) {
			d.individuals, d.sizes = append(d.individuals, p.individuals...), append(d.sizes, len(p.individuals))
		}
	}
	return d
}

// arrange uses the groups if they allow three levels, and otherwise says why not.
func (d *dataset) arrange(demes []deme) (plan design, whyUngrouped string) {
	members := map[string][]deme{}
	for _, p := range demes {
		members[p.Group] = append(members[p.Group], p)
	}
	ungrouped := members[""]
	delete(members, "")
	grouped := len(demes) - len(ungrouped)
	switch {
	case len(members) == 0:
		return newDesign(demes), "the populations are in no groups"
	case len(members) == 1:
		whyUngrouped = "there is only one group"
	case len(members) == grouped:
		whyUngrouped = "each group has only one population; check that populations and groups are not the wrong way round"
	}
	if whyUngrouped != "" {
		d.notes = append(d.notes, caution("the groups were not used, because "+whyUngrouped))
		return newDesign(demes), whyUngrouped
	}
	if 4*len(members) > 3*grouped {
		d.notes = append(d.notes, caution("most groups have only one population; check that populations and groups are not the wrong way round"))
	}
	if len(ungrouped) > 0 {
		var names []string
		for _, p := range ungrouped {
			names = append(names, p.Name)
		}
		d.notes = append(d.notes, sequence.Note{Kind: sequence.SamplesDropped, Count: len(names), Names: names,
			Text: fmt.Sprintf("left out %s in no group: %s", phrase.Count(len(names), "population"), phrase.List(names))})
	}
	var groups [][]deme
	for _, name := range slices.SortedFunc(maps.Keys(members), natural.Compare) {
		groups = append(groups, members[name])
	}
	return newDesign(groups...), ""
}

// squares are sums of squared deviations: in all, within groups and within populations.
type squares struct{ total, groups, populations float64 }

// variances are the components among groups, among their populations, and within those.
type variances struct{ groups, populations, within float64 }

func (v variances) total() float64 { return v.groups + v.populations + v.within }

// coefficients are the weighted mean sample sizes n, n′ and n″ of Excoffier,
// Smouse & Quattro (1992), with the degrees of freedom.
type coefficients struct {
	n, nPrime, nSecond            float64
	dfGroups, dfAmong, dfResidual float64
}

func newCoefficients(sizes, groups []int) coefficients {
	var all, sumSquares, withinGroups, groupSquares float64
	rest := sizes
	for _, populations := range groups {
		var n, squares float64
		for _, size := range rest[:populations] {
			n, squares = n+float64(size), squares+float64(size)*float64(size)
		}
		all, sumSquares, withinGroups, groupSquares, rest = all+n, sumSquares+squares, withinGroups+squares/n, groupSquares+n*n, rest[populations:]
	}
	c := coefficients{dfGroups: float64(len(groups) - 1), dfAmong: float64(len(sizes) - len(groups)), dfResidual: all - float64(len(sizes))}
	if c.n = (all - withinGroups) / c.dfAmong; c.dfGroups > 0 {
		c.nPrime, c.nSecond = (withinGroups-sumSquares/all)/c.dfGroups, (all-groupSquares/all)/c.dfGroups
	}
	return c
}

func (c coefficients) variances(s squares) variances {
	v := variances{within: s.populations / c.dfResidual}
	if v.populations = ((s.groups-s.populations)/c.dfAmong - v.within) / c.n; c.dfGroups > 0 {
		v.groups = ((s.total-s.groups)/c.dfGroups - v.within - c.nPrime*v.populations) / c.nSecond
	}
	// A component of 0 must not seem negative for rounding alone.
	rounding := 1e-13 * math.Abs(s.total) / (c.dfGroups + c.dfAmong + c.dfResidual)
	if math.Abs(v.populations) <= rounding {
		v.populations = 0
	}
	if math.Abs(v.groups) <= rounding {
		v.groups = 0
	}
	return v
}
