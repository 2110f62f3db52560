package sequence

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/phylomesh/phylomesh/internal/nexus"
	"github.com/phylomesh/phylomesh/internal/phrase"
)

// lengthComment precedes the length of sequences whose constant sites are not in the file.
const lengthComment = "Only some sites are listed. The length with the constant ones, or 0 if unknown:"

// nexus keeps each command on a line of its own, as PopART needs.
func (w *writer) nexus() {
	w.WriteString("#NEXUS\n")
	if w.length != w.NumSites() {
		fmt.Fprintf(w, "[%s %d]\n", lengthComment, w.length)
	}
	fmt.Fprintf(w, "\nBEGIN DATA;\nDIMENSIONS NTAX=%d NCHAR=%d;\n", w.Len(), w.NumSites())
	switch w.alphabet {
	case Repeats:
		w.WriteString("FORMAT DATATYPE=CONTINUOUS MISSING=?;\n")
	case Standard:
		fmt.Fprintf(w, "FORMAT DATATYPE=STANDARD MISSING=? GAP=- SYMBOLS=\"%s\";\n", w.standardSymbols())
	default:
		fmt.Fprintf(w, "FORMAT DATATYPE=%s MISSING=? GAP=-;\n", strings.ToUpper(string(w.alphabet)))
	}
	if w.labels != nil {
		w.WriteString("CHARLABELS")
		for _, label := range w.labels {
			w.WriteString(" " + nexus.Quote(label))
		}
		w.WriteString(";\n")
	}
	w.WriteString("MATRIX\n")
	for i, name := range w.names {
		w.WriteString(nexus.Quote(name) + " ")
		w.row(i, "")
	}
	w.WriteString(";\nEND;\n")
	if len(w.census.populations) > 0 || slices.ContainsFunc(w.names, func(name string) bool { return w.census.Count(name) != 1 }) {
		w.traits()
	}
}

func (w *writer) standardSymbols() string {
	symbols := []byte("01")
	for _, state := range w.matrix.states {
		if len(state) == 1 && w.alphabet.Definite(state) {
			symbols = append(symbols, state[0])
		}
	}
	if len(w.letters) > 0 {
		symbols = append(symbols, "23456789"...)
	}
	slices.Sort(symbols)
	return string(slices.Compact(symbols))
}

// breaksPopARTLabel reports the characters that PopART takes for syntax even within quotes.
func breaksPopARTLabel(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`[];=,'"`, r) }

func (w *writer) traits() {
	populations, names := w.columns()
	fmt.Fprintf(w, "\nBEGIN TRAITS;\nDimensions NTRAITS=%d;\nFormat labels=yes missing=? separator=Comma;\n", len(names))
	if slices.ContainsFunc(populations, func(p Population) bool { return p.Location != Location{} }) {
		latitudes, longitudes := "TraitLatitude", "TraitLongitude"
		for _, p := range populations {
			latitudes, longitudes = latitudes+" "+phrase.Number(p.Location.Latitude), longitudes+" "+phrase.Number(p.Location.Longitude)
		}
		fmt.Fprintf(w, "%s;\n%s;\n", latitudes, longitudes)
	}
	fmt.Fprintf(w, "TraitLabels %s;\n", strings.Join(w.respell(names, "PopART's TraitLabels", breaksPopARTLabel), " "))
	w.traitPartition(populations)
	w.WriteString("Matrix\n")
	rank, counts := w.census.ranks(), make([]string, len(names))
	for _, name := range w.names {
		for i := range counts {
			counts[i] = "0"
		}
		for _, tally := range w.census.Tallies(name) {
			counts[rank[tally.Population]] = strconv.Itoa(tally.Count)
		}
		w.WriteString(nexus.Quote(name) + " " + strings.Join(counts, ",") + "\n")
	}
	w.WriteString(";\nEND;\n")
}

func (w *writer) traitPartition(populations []Population) {
	groups, members := groupMembers(populations)
	if len(groups) == 0 {
		return
	}
	if slices.ContainsFunc(populations, func(p Population) bool { return p.Group == "" }) {
		w.notes.add(Caution, 0, "the groups are not in the NEXUS file, because PopART needs every individual to be in one")
		return
	}
	parts := w.respell(groups, "PopART's TraitPartition", func(r rune) bool { return r == ':' || breaksPopARTLabel(r) })
	for i, group := range groups {
		parts[i] += ":"
		for _, member := range members[group] {
			parts[i] += " " + strconv.Itoa(member+1)
		}
	}
	fmt.Fprintf(w, "TraitPartition groups = %s;\n", strings.Join(parts, ", "))
}
