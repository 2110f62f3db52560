package amova

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/phylomesh/phylomesh/distance"
	"github.com/phylomesh/phylomesh/internal/phrase"
	"github.com/phylomesh/phylomesh/internal/sites"
	"github.com/phylomesh/phylomesh/sequence"
)

// A carrier is so many individuals with one row's sequence.
type carrier struct{ row, count int32 }

// A summer adds up δ² over all pairs of some individuals, so many in all. A row
// may recur. It keeps scratch memory, so each worker needs its own.
type summer func(carriers []carrier, individuals int) float64

// A dataset is named rows, their census, and the means to compare them.
type dataset struct {
	names  []string
	census *sequence.Census
	// prepare sets newSummer, once it is known which rows take no part.
	prepare   func(leftOut map[int]bool) error
	newSummer func() summer
	notes     []sequence.Note
}

// use prepares the comparison of these individuals, on which no other row may bear.
func (d *dataset) use(individuals []int32) error {
	used, leftOut := make([]bool, len(d.names)), map[int]bool{}
	for _, row := range individuals {
		used[row] = true
	}
	for row := range used {
		if !used[row] {
			leftOut[row] = true
		}
	}
	return d.prepare(leftOut)
}

func newTable(ctx context.Context, a *sequence.Alignment, deletion distance.Deletion, leftOut map[int]bool) (*sites.Table, error) {
	if deletion != "" && deletion != distance.Complete && deletion != distance.Pairwise {
		return nil, fmt.Errorf("unknown deletion %q; use complete or pairwise", string(deletion))
	}
	return sites.New(ctx, a, deletion == distance.Pairwise, leftOut)
}

func fromAlignment(ctx context.Context, a *sequence.Alignment, opts Options) (*dataset, error) {
	if opts.Square {
		return nil, fmt.Errorf("differences between sequences already are squared distances, so Square is only for a matrix")
	}
	if a.Len() == 0 {
		return nil, fmt.Errorf("%w: the alignment is nil or empty", sequence.ErrEmpty)
	}
	d := &dataset{names: a.Names(), census: a.Census()}
	d.prepare = func(leftOut map[int]bool) error {
		t, err := newTable(ctx, a, opts.Deletion, leftOut)
		if err != nil {
			return err
		}
		return d.countDifferences(t)
	}
	return d, nil
}

func (d *dataset) countDifferences(t *sites.Table) error {
	characters, unit, err := t.WeightedDifferences()
	if err != nil {
		return err
	}
	d.notes = slices.Concat(t.Notes, d.notes)
	if t.Incomplete() {
		d.notes = append(d.notes, caution("each pair is compared at the sites that both have, so incomplete sequences seem closer than they are"))
	}
	if t.Weighted() {
		d.notes = append(d.notes, sequence.Note{Kind: sequence.Assumed, Text: "each difference counts as much as its site's weight"})
	}
	coded := newCoding(t, characters)
	d.newSummer = func() summer {
		c := coded.newCounter()
		return func(carriers []carrier, individuals int) float64 { return unit.Times(1) * c.sum(carriers, individuals) }
	}
	return nil
}

func caution(text string) sequence.Note { return sequence.Note{Kind: sequence.Caution, Text: text} }

// A coding gives each class of each character a counter. The pairs that differ
// follow from the counts, so no two rows are ever compared.
type coding struct {
	rows       [][]int32 // the counters of the classes that are not the base's
	owner      []int32   // by counter: its character
	characters []codedCharacter
}

// A codedCharacter has a counter for unknown states at first, and then those of its classes.
type codedCharacter struct {
	first, end, base int32
	weight           float64
	binary           bool // it has two classes, and is never unknown
}

func newCoding(t *sites.Table, bySite [][]sites.Character) *coding {
	c := &coding{rows: make([][]int32, len(t.Rows))}
	firstOf := make([]int, len(bySite))
	for site, list := range bySite {
		firstOf[site] = len(c.characters)
		for _, character := range list {
			first := int32(len(c.owner))
			c.owner = append(c.owner, slices.Repeat([]int32{int32(len(c.characters))}, character.Classes+1)...)
			c.characters = append(c.characters, codedCharacter{first, int32(len(c.owner)), first + 1 + character.Class(t.Sites[site].Base), float64(character.Weight), character.Classes == 2 && !t.Sites[site].Incomplete})
		}
	}
	for row, cells := range t.Rows {
		for _, cell := range cells {
			for k, character := range bySite[cell.Site()] {
				coded := c.characters[firstOf[cell.Site()]+k]
				if counter := coded.first + 1 + character.Class(cell.State()); counter != coded.base {
					c.rows[row] = append(c.rows[row], counter)
				}
			}
		}
	}
	return c
}

type counter struct {
	*coding
	counts  []int64
	touched []int32
}

func (c *coding) newCounter() *counter {
	return &counter{coding: c, counts: make([]int64, len(c.owner)), touched: make([]int32, len(c.owner)+1)}
}

// isZero returns 1 or 0 for a count, without a branch to mispredict.
func isZero(count int64) int { return int(uint64(count-1) >> 63) }

func (c *counter) sum(carriers []carrier, individuals int) float64 {
	counts, touched, used := c.counts, c.touched, 0
	for _, x := range carriers {
		for _, i := range c.rows[x.row] {
			touched[used] = i
			used += isZero(counts[i])
			counts[i] += int64(x.count)
		}
	}
	total := 0.0
	for _, i := range touched[:used] {
		character, atBase := &c.characters[c.owner[i]], int64(individuals)
		if n := counts[i]; character.binary || n == 0 {
			total, counts[i] = total+character.weight*float64(n*(atBase-n)), 0
			continue
		}
		for _, n := range counts[character.first:character.end] {
			atBase -= n
		}
		counts[character.base] = atBase
		var seen, pairs int64
		for _, n := range counts[character.first+1 : character.end] {
			seen, pairs = seen+n, pairs+seen*n
		}
		clear(counts[character.first:character.end])
		total += character.weight * float64(pairs)
	}
	return total
}

func fromMatrix(m *distance.Matrix, opts Options) (*dataset, error) {
	if m.Len() == 0 {
		return nil, fmt.Errorf("%w: the matrix is nil or empty", sequence.ErrEmpty)
	}
	d := &dataset{names: m.Names(), census: m.Census(), notes: m.Notes()}
	d.prepare = func(leftOut map[int]bool) error { return d.lookUpDistances(m, opts.Square, leftOut) }
	return d, nil
}

func (d *dataset) lookUpDistances(m *distance.Matrix, square bool, leftOut map[int]bool) error {
	var rows []int
	negative := false
	for i := range m.Len() {
		if leftOut[i] {
			continue
		}
		for _, j := range rows {
			if math.IsNaN(m.At(i, j)) {
				return fmt.Errorf("the distance between %s and %s is missing; fill it in, or leave one of them out", phrase.Quote(d.names[j]), phrase.Quote(d.names[i]))
			}
			negative = negative || m.At(i, j) < 0
		}
		rows = append(rows, i)
	}
	if negative {
		d.notes = append(d.notes, caution("the matrix has negative distances, which were used as they are"))
	}
	if !square {
		d.notes = append(d.notes, sequence.Note{Kind: sequence.Assumed, Text: "the matrix was taken to hold squared distances, as counts of differences are"})
	} else if m.Model() != "" {
		d.notes = append(d.notes, caution("the distances were squared, although those between sequences already are the paper's δ²"))
	}
	d.newSummer = func() summer { return matrixSummer(m, square) }
	return nil
}

func matrixSummer(m *distance.Matrix, square bool) summer {
	counts := make([]float64, m.Len())
	var rows []int32
	return func(carriers []carrier, _ int) float64 {
		rows = rows[:0]
		for _, x := range carriers {
			if counts[x.row] == 0 {
				rows = append(rows, x.row)
			}
			counts[x.row] += float64(x.count)
		}
		slices.Sort(rows) // to read the matrix in order
		total := 0.0
		for k, i := range rows {
			sum := 0.0
			for _, j := range rows[:k] {
				d := m.At(int(i), int(j))
				if square {
					d *= d
				}
				sum += counts[j] * d
			}
			total += counts[i] * sum
		}
		for _, row := range rows {
			counts[row] = 0
		}
		return total
	}
}
