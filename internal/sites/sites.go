// Package sites prepares an alignment for the methods that never guess a state.
package sites

import (
	"context"
	"fmt"
	"slices"

	"github.com/phylomesh/phylomesh/internal/phrase"
	"github.com/phylomesh/phylomesh/sequence"
)

// Unknown stands for any state that is not definite.
const Unknown = -1

// A Site is a column that is kept, and is variable or incomplete.
type Site struct {
	Column int
	States []sequence.State // the definite ones that occur
	Counts []int            // rows, by state
	Base   int32            // the state of the rows that have no cell here, or Unknown
	// Incomplete is set if any row is Unknown here.
	Incomplete bool
}

// A Cell is a row's state where that is not the site's base.
// There is one for each difference in the data, so it is packed tightly.
type Cell uint32

const (
	maxStates = 254
	maxSites  = 1 << 24
)

func newCell(site, state int32) Cell { return Cell(site)<<8 | Cell(state+1) }

// Site returns an index into the table's sites.
func (c Cell) Site() int32 { return int32(c >> 8) }

// State returns an index into the site's states, or Unknown.
func (c Cell) State() int32 { return int32(c&0xff) - 1 }

// A Table holds the kept columns of an alignment.
type Table struct {
	Alignment *sequence.Alignment
	Sites     []Site
	Rows      [][]Cell
	// Constant counts the other kept columns, by their one state.
	Constant map[sequence.State]int
	// Kept counts all kept columns. Length adds those that the file left out as
	// constant, and is 0 if their number is not known.
	Kept, Length int
	Notes        []sequence.Note
}

// New drops the sites of weight 0 and, without pairwise, the incomplete ones. Rows
// that are left out have no cells, and no say in that.
func New(ctx context.Context, a *sequence.Alignment, pairwise bool, leftOut map[int]bool) (*Table, error) {
	if a.Len() == 0 {
		return nil, fmt.Errorf("%w: the alignment is nil or empty", sequence.ErrEmpty)
	}
	t := &Table{Alignment: a, Rows: make([][]Cell, a.Len()), Constant: map[sequence.State]int{}, Notes: a.Notes()}
	baseline, rows := a.Baseline(), a.Len()-len(leftOut)
	columns := make([]*Site, len(baseline))
	var cells []Cell
	var met []int // the columns that vary; until they are sorted out, sites are numbered by this list
	for row := range t.Rows {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if leftOut[row] {
			continue
		}
		cells = cells[:0]
		for column, state := range a.Departures(row) {
			if columns[column] == nil {
				columns[column] = &Site{Column: len(met), States: []sequence.State{baseline[column]}, Counts: []int{rows}}
				met = append(met, column)
			}
			number := columns[column].count(state)
			if number >= maxStates || len(met) > maxSites {
				return nil, fmt.Errorf("%w: at site %s, there are more than %d states or %d variable sites", sequence.ErrLimit, a.Label(column), maxStates, maxSites)
			}
			cells = append(cells, newCell(int32(columns[column].Column), number))
		}
		t.Rows[row] = slices.Clone(cells)
	}
	t.renumber(met, t.keep(baseline, columns, rows, pairwise))
	if t.Kept == 0 {
		return nil, fmt.Errorf("%w: no site is left, as each is incomplete or has weight 0; remove the incomplete sequences, or use pairwise deletion", sequence.ErrEmpty)
	}
	if a.Length() > 0 {
		t.Length = t.Kept + a.Length() - a.NumSites()
	}
	return t, nil
}

// count moves one row from the baseline's state to another.
func (s *Site) count(state sequence.State) int32 {
	i := 1
	for i < len(s.States) && (s.States[i][0] != state[0] || s.States[i] != state) {
		i++
	}
	if i == len(s.States) {
		s.States, s.Counts = append(s.States, state), append(s.Counts, 0)
	}
	s.Counts[0]--
	s.Counts[i]++
	return int32(i)
}

// A fate is a column's site and the new numbers of its states, or nil for those.
type fate struct {
	site   int32
	states []int32
}

func (t *Table) keep(baseline []sequence.State, columns []*Site, rows int, pairwise bool) []fate {
	a, fates := t.Alignment, make([]fate, len(columns))
	definite := map[sequence.State]bool{}
	var weightless, incomplete []string
	for column, met := range columns {
		if met == nil {
			met = &Site{States: baseline[column : column+1], Counts: []int{rows}}
		}
		site, numbers := Site{Column: column}, make([]int32, len(met.States))
		for i, state := range met.States {
			if _, ok := definite[state]; !ok {
				definite[state] = a.Alphabet().Definite(state)
			}
			if numbers[i] = Unknown; definite[state] && met.Counts[i] > 0 {
				numbers[i], site.States, site.Counts = int32(len(site.States)), append(site.States, state), append(site.Counts, met.Counts[i])
			} else if met.Counts[i] > 0 {
				site.Incomplete = true
			}
		}
		switch site.Base = numbers[0]; {
		case a.Weight(column) == 0:
			weightless = append(weightless, a.Label(column))
			continue
		case len(site.States) == 0 || site.Incomplete && !pairwise:
			incomplete = append(incomplete, a.Label(column))
			continue
		case len(site.States) == 1 && !site.Incomplete:
			t.Constant[site.States[0]]++
		default:
			if met.Counts[0] == 0 {
				site.Base = 0
			}
			fates[column], t.Sites = fate{int32(len(t.Sites)), numbers}, append(t.Sites, site)
		}
		t.Kept++
	}
	t.noteDropped(weightless, "of weight 0")
	if pairwise {
		t.noteDropped(incomplete, "where no sequence has a definite state")
	} else {
		t.noteDropped(incomplete, "with a gap, or a missing or ambiguous state")
	}
	return fates
}

func (t *Table) noteDropped(labels []string, reason string) {
	if len(labels) > 0 {
		t.Notes = append(t.Notes, sequence.Note{Kind: sequence.SitesDropped, Count: len(labels), Names: labels,
			Text: fmt.Sprintf("dropped %s %s: %s", phrase.Count(len(labels), "site"), reason, phrase.List(labels))})
	}
}

func (t *Table) renumber(met []int, fates []fate) {
	for row, cells := range t.Rows {
		kept := cells[:0]
		for _, c := range cells {
			if f := &fates[met[c.Site()]]; f.states != nil && f.states[c.State()] != t.Sites[f.site].Base {
				kept = append(kept, newCell(f.site, f.states[c.State()]))
			}
		}
		t.Rows[row] = slices.Clip(kept)
	}
}

// Incomplete reports whether any kept site is.
func (t *Table) Incomplete() bool {
	return slices.ContainsFunc(t.Sites, func(s Site) bool { return s.Incomplete })
}
