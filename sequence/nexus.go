package sequence

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/phylomesh/phylomesh/internal/nexus"
	"github.com/phylomesh/phylomesh/internal/phrase"
	"github.com/phylomesh/phylomesh/internal/textio"
)

// A nexusBlock holds the commands of one block that matter here.
type nexusBlock struct {
	line    int
	options nexus.Options
	rows    []nexus.Row
	lists   map[string][]string // by command
	// partition divides a block's populations into groups, or its taxa into populations.
	partition  []nexus.Word
	partitions int
	sets       [][]nexus.Word
}

type nexusFile struct {
	blocks       map[string]*nexusBlock // the first of each name; CHARACTERS goes under "data"
	counts       map[string]string      // from DnaSP's comments
	length       *int                   // from our own comment
	hasDistances bool
	notes        notes
}

var (
	dnaspCount = regexp.MustCompile(`(?i)^\s*(Hap_\d+):\s+(\d+)(\s|$)`)
	equation   = regexp.MustCompile(`(\S)\s*=\s*(?:[{(]([^})]*)[})]|(\S))`)
)

func readNEXUS(lines *textio.Lines, opts ReadOptions) (*Alignment, error) {
	file, err := scanNEXUS(lines)
	if err != nil {
		return nil, err
	}
	data := file.blocks["data"]
	switch {
	case data == nil && file.hasDistances:
		return nil, errDistances
	case data == nil || len(data.rows) == 0:
		return nil, fmt.Errorf("%w: expected a DATA or CHARACTERS block with a MATRIX", ErrEmpty)
	}
	taxa := cmp.Or(file.blocks["taxa"], data)
	a, err := data.alignment(taxa, opts.Alphabet)
	if err != nil {
		return nil, err
	}
	a.notes = slices.Concat(file.notes, a.notes)
	if labels := data.lists["charlabels"]; labels != nil {
		a = withFileLabels(a, labels)
	}
	if len(file.counts) > 0 && a.labels != nil {
		a.length = 0
	}
	if file.length != nil {
		if a, err = a.WithLength(*file.length); err != nil {
			return nil, err
		}
	}
	// Sets count taxa in the order of their declaration.
	order := a.names
	// SplitsTree's _detect_ leaves the names to the matrix.
	if declared := taxa.lists["taxlabels"]; declared != nil && !slices.Equal(declared, []string{"_detect_"}) {
		if order, err = matchTaxa(declared, a.names); err != nil {
			return nil, place{line: data.line}.wrap(err)
		}
	}
	census, err := file.census(order, &a.notes)
	if census == nil || err != nil {
		return a, err
	}
	return a.WithCensus(census)
}

func scanNEXUS(lines *textio.Lines) (*nexusFile, error) {
	file := &nexusFile{blocks: map[string]*nexusBlock{}, counts: map[string]string{}}
	s := nexus.NewScanner(lines)
	s.OnComment = func(text string) {
		if match := dnaspCount.FindStringSubmatch(text); match != nil {
			file.counts[match[1]] = match[2]
		}
		if number, ok := strings.CutPrefix(text, lengthComment); ok {
			length, _ := strconv.Atoi(strings.TrimSpace(number)) // 0 stands for unknown
			file.length = &length
		}
	}
	var block *nexusBlock
	for command, ok := s.Next(); ok; command, ok = s.Next() {
		switch {
		case command == "begin":
			block = file.begin(s.Block, s.Line())
		case command == "wtset" || command == "exset":
			if words := s.Words("=*"); len(words) > 3 && words[0].Is("*") {
				file.notes.add(Caution, 0, "the file's "+strings.ToUpper(command)+" was not applied; give site weights as a table")
			}
		case command == "eliminate" || command == "exclude" && s.Block == "paup":
			file.notes.add(Caution, 0, "the file's "+strings.ToUpper(command)+" was not applied; give site weights as a table")
		case block != nil && s.Block != "":
			block.read(s, command)
		}
	}
	return file, s.Err()
}

func (f *nexusFile) begin(name string, line int) *nexusBlock {
	f.hasDistances = f.hasDistances || name == "distances"
	if name == "characters" {
		name = "data"
	}
	switch earlier := f.blocks[name]; {
	case !slices.Contains([]string{"taxa", "data", "traits", "geotags", "sets"}, name):
		return nil
	case earlier == nil:
		f.blocks[name] = &nexusBlock{line: line, options: nexus.Options{}, lists: map[string][]string{}}
	case name != "sets":
		f.notes.add(Assumed, 0, fmt.Sprintf("the block on line %d was not used, as one of its kind stands on line %d", line, earlier.line))
		return nil
	}
	return f.blocks[name]
}

func (b *nexusBlock) read(s *nexus.Scanner, command string) {
	switch command {
	case "dimensions", "format":
		s.ReadOptions(b.options)
	case "matrix":
		b.rows = s.Rows()
	case "taxset":
		b.sets = append(b.sets, slices.DeleteFunc(s.Words("=,"), func(w nexus.Word) bool { return w.Is(",") }))
	case "taxpartition", "traitpartition", "clustpartition":
		// A star marks the partition that is in force.
		if words := s.Words("=:,*"); len(words) > 0 && (b.partition == nil || words[0].Is("*")) {
			b.partition = words
		}
		b.partitions++
	default:
		// PopART's two blocks differ in the first part of their commands.
		b.lists[strings.TrimPrefix(strings.TrimPrefix(command, "trait"), "clust")] = s.Texts()
	}
}

// matchTaxa returns the matrix's names in the declared order.
func matchTaxa(declared, names []string) ([]string, error) {
	spelling := make(map[string]string, 2*len(names))
	for _, name := range names {
		spelling[foldName(name)] = name
	}
	for _, name := range names {
		spelling[name] = name
	}
	order := make([]string, len(declared))
	for i, taxon := range declared {
		if order[i] = cmp.Or(spelling[taxon], spelling[foldName(taxon)]); order[i] == "" {
			return nil, fmt.Errorf("TAXLABELS has %s, but the MATRIX does not; use the same names in both", phrase.Quote(taxon))
		}
	}
	return order, nil
}

// withFileLabels labels the sites, or says why not. DnaSP writes position 69 as nt_69.
func withFileLabels(a *Alignment, labels []string) *Alignment {
	if !slices.ContainsFunc(labels, func(label string) bool { return !strings.HasPrefix(label, "nt_") }) {
		for i, label := range labels {
			labels[i] = strings.TrimPrefix(label, "nt_")
		}
	}
	labelled, err := a.WithLabels(labels)
	if err != nil {
		a.notes.add(Assumed, 0, "the sites were numbered, because the file's labels do not serve: "+err.Error())
		return a
	}
	return labelled
}

func (b *nexusBlock) alignment(taxa *nexusBlock, alphabet Alphabet) (*Alignment, error) {
	format := b.options
	if format.Flag("transpose", false) {
		return nil, place{line: format["transpose"].Line}.fail("the matrix is transposed; export it with a row for each sequence")
	}
	if format.Flag("respectcase", false) && format.Lower("datatype") == "standard" {
		return nil, place{line: format["respectcase"].Line}.fail("states that differ only in letter case cannot be told apart; recode them, and remove RESPECTCASE")
	}
	m := nexusMatrix{alphabet: cmp.Or(alphabet, declaredAlphabets[format.Lower("datatype")])}
	ntax, err := format.Size("ntax", maxSamples)
	if err == nil && ntax == 0 {
		ntax, err = taxa.options.Size("ntax", maxSamples)
	}
	if err != nil {
		return nil, err
	}
	if m.sites, err = format.Size("nchar", maxSites); err != nil {
		return nil, err
	}
	if !format.Flag("labels", true) {
		if m.unlabelled = taxa.lists["taxlabels"]; len(m.unlabelled) == 0 {
			return nil, place{line: b.line}.fail("the matrix has no labels, and no TAXLABELS name its rows; add the names")
		}
	}
	rows, err := m.gather(b.rows, format.Flag("interleave", false))
	if err != nil {
		return nil, err
	}
	a, err := b.coding(m.sites).build(rows, m.alphabet)
	if err == nil && ntax > 0 && a.Len() != ntax {
		return nil, place{line: b.rows[len(b.rows)-1].Line}.fail(fmt.Sprintf(
			"NTAX is %d, but the matrix has %s; correct it, or copy the file again if it is cut short", ntax, phrase.Count(a.Len(), "sequence")))
	}
	return a, err
}

func (b *nexusBlock) coding(sites int) coding {
	c := coding{
		match: firstByte(b.options["matchchar"].Value, 0), missing: firstByte(b.options["missing"].Value, 0),
		gap: firstByte(b.options["gap"].Value, 0), equates: map[byte]State{}, width: sites,
	}
	for _, match := range equation.FindAllStringSubmatch(strings.ToUpper(b.options["equate"].Value), -1) {
		c.equates[match[1][0]] = stateSet(match[2] + match[3])
	}
	return c
}
