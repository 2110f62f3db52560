package sequence

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/phylomesh/phylomesh/internal/phrase"
	"github.com/phylomesh/phylomesh/internal/table"
	"github.com/phylomesh/phylomesh/internal/textio"
)

// A Format is a kind of file that [Write] writes.
type Format string

// The formats of an alignment. FASTA and PHYLIP have no place for populations
// and counts, so write one of the tables beside them.
const (
	FASTA    Format = "fasta"
	PHYLIP   Format = "phylip"   // relaxed and sequential
	NEXUS    Format = "nexus"    // with site labels, and TRAITS as PopART reads them
	Arlequin Format = "arlequin" // a project with a haplotype list, samples and structure
	// CSV and TSV hold the census alone: for [ReadPopulations] where each
	// sample is one individual, and otherwise for [ReadCounts].
	CSV Format = "csv"
	TSV Format = "tsv"
)

// A writer gathers notes on what its format cannot hold.
type writer struct {
	*bufio.Writer
	*Alignment
	notes   notes
	symbols []symbol
	// letters recodes, by column, the sites that have states of several letters.
	letters map[int]map[symbol]byte
}

// Write writes an alignment. The notes tell of whatever had to be changed or
// left out to fit the format, such as spaces in names or alleles of several
// letters.
func Write(w io.Writer, a *Alignment, format Format) ([]Note, error) {
	if w == nil {
		return nil, errors.New("the writer is nil")
	}
	if a.empty() {
		return nil, errNoAlignment
	}
	out := &writer{Writer: bufio.NewWriter(w), Alignment: a}
	write, ok := map[Format]func(){
		FASTA: out.fasta, PHYLIP: out.phylip, NEXUS: out.nexus, Arlequin: out.arlequin,
		CSV: func() { out.table(',') }, TSV: func() { out.table('\t') },
	}[format]
	if !ok {
		return nil, fmt.Errorf("unknown format %q; use fasta, phylip, nexus, arlequin, csv or tsv", string(format))
	}
	if format != CSV && format != TSV {
		out.recodeAlleles(format)
		if slices.ContainsFunc(a.weights, func(weight float64) bool { return weight != 1 }) {
			out.notes.add(Caution, 0, "the site weights are not in the "+string(format)+" file")
		}
		if a.length != a.NumSites() {
			out.notes.add(Caution, 0, fmt.Sprintf("the %s file has only %s of longer sequences; give their length to any program that computes values per site from it", format, phrase.Count(a.NumSites(), "site")))
		}
	}
	write()
	return out.notes, out.Flush()
}

// recodeAlleles gives one letter to each state of the sites that have longer
// ones, the commonest first, so that every site remains one character.
func (w *writer) recodeAlleles(format Format) {
	m := &w.matrix
	long := func(sym symbol) bool { return len(m.states[sym]) > 1 }
	if w.alphabet == Repeats || !slices.ContainsFunc(m.states, func(s State) bool { return len(s) > 1 }) {
		return
	}
	used := map[int]map[symbol]int{}
	for row := range m.rows {
		for column, sym := range m.departures(row) {
			if used[column] == nil {
				used[column] = map[symbol]int{m.base[column]: len(m.rows)}
			}
			used[column][sym]++
			used[column][m.base[column]]--
		}
	}
	w.letters = map[int]map[symbol]byte{}
	var recoded, blanked []string
	for column, base := range m.base {
		ranked := []symbol{base}
		for sym := range used[column] {
			if sym != base {
				ranked = append(ranked, sym)
			}
		}
		if !slices.ContainsFunc(ranked, long) {
			continue
		}
		slices.SortFunc(ranked, func(x, y symbol) int {
			if more := used[column][y] - used[column][x]; more != 0 {
				return more
			}
			return strings.Compare(string(m.states[x]), string(m.states[y]))
		})
		if recoded = append(recoded, w.Label(column)); !w.recodeSite(column, ranked) {
			blanked = append(blanked, w.Label(column))
		}
	}
	w.notes.addNames(Assumed, recoded, func(labels []string) string {
		return fmt.Sprintf("the %s file has one arbitrary letter for each allele at %s with longer alleles: %s", format, phrase.Count(len(labels), "site"), phrase.List(labels))
	})
	w.notes.addNames(Caution, blanked, func(labels []string) string {
		return "the rarest or ambiguous alleles had to be written as unknown at the sites " + phrase.List(labels)
	})
}

// recodeSite reports whether every state got a letter of its own.
func (w *writer) recodeSite(column int, ranked []symbol) (whole bool) {
	free := map[Alphabet]string{DNA: "ACGT", RNA: "ACGU", Protein: "ACDEFGHIKLMNPQRSTVWY", Standard: "0123456789"}[w.alphabet]
	w.letters[column], whole = map[symbol]byte{}, true
	for _, sym := range ranked {
		switch state := w.matrix.states[sym]; {
		case state == gap || state == w.alphabet.missing():
			w.letters[column][sym] = state[0]
		case w.alphabet.Definite(state) && free != "":
			w.letters[column][sym], free = free[0], free[1:]
		default:
			w.letters[column][sym], whole = w.alphabet.missing()[0], false
		}
	}
	return whole
}

// row writes a sequence, with the given text for an unknown state if it is not empty.
func (w *writer) row(i int, missing State) {
	w.symbols = w.matrix.expand(w.symbols, i)
	text, usual := w.AvailableBuffer(), w.alphabet.missing()
	for column, sym := range w.symbols {
		state := w.matrix.states[sym]
		if len(w.letters) > 0 && w.letters[column] != nil {
			state = letterStates[w.letters[column][sym]]
		}
		if missing != "" && state == usual {
			state = missing
		}
		if w.alphabet == Repeats && column > 0 {
			text = append(text, ' ')
		}
		text = append(text, state...)
	}
	w.Write(append(text, '\n'))
}

func (w *writer) respell(names []string, format string, forbidden func(rune) bool) []string {
	spelled, changed, remark := textio.Respell(names, format, forbidden)
	w.notes.addNames(Assumed, changed, func([]string) string { return remark })
	return spelled
}

func (w *writer) fasta() {
	for i, name := range w.names {
		w.WriteString(">" + name + "\n")
		w.row(i, "")
	}
}

// phylip pads short names, so that strict readers take the file too.
func (w *writer) phylip() {
	fmt.Fprintf(w, "%d %d\n", w.Len(), w.NumSites())
	for i, name := range w.respell(w.names, "PHYLIP", unicode.IsSpace) {
		fmt.Fprintf(w, "%-9s ", name)
		w.row(i, "")
	}
}

func (w *writer) table(separator byte) {
	groupOf := map[string]string{}
	for _, population := range w.census.populations {
		if population.Group != "" {
			groupOf[population.Name] = population.Group
		}
	}
	counted := slices.ContainsFunc(w.names, func(name string) bool { return w.census.Count(name) != 1 })
	line := func(sample, population, group, count string) {
		cells := []string{sample, population}
		if len(groupOf) > 0 {
			cells = append(cells, group)
		}
		if counted {
			cells = append(cells, count)
		}
		w.WriteString(table.Line(separator, cells...))
	}
	line("sample", "population", "group", "count")
	for _, name := range w.names {
		for _, tally := range w.census.Tallies(name) {
			line(name, tally.Population, groupOf[tally.Population], strconv.Itoa(tally.Count))
		}
	}
}

// columns lists the populations, and one without a name if any individual is in none.
func (w *writer) columns() (populations []Population, names []string) {
	populations = w.census.Populations()
	if slices.ContainsFunc(w.names, func(name string) bool {
		return slices.ContainsFunc(w.census.Tallies(name), func(t Tally) bool { return t.Population == "" })
	}) {
		populations = append(populations, Population{})
	}
	for _, population := range populations {
		if names = append(names, population.Name); population.Name == "" {
			names[len(names)-1] = noPopulation
		}
	}
	return populations, names
}

// groupMembers lists the groups in order, and the indices of their populations.
func groupMembers(populations []Population) (groups []string, members map[string][]int) {
	members = map[string][]int{}
	for i, population := range populations {
		if population.Group == "" {
			continue
		}
		if members[population.Group] == nil {
			groups = append(groups, population.Group)
		}
		members[population.Group] = append(members[population.Group], i)
	}
	return groups, members
}
