package main

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/phylomesh/phylomesh/figure"
	"github.com/phylomesh/phylomesh/tree"
)

const treeOutputsHelp = `Outputs:
  .nwk .newick .tre                   the tree
  .svg .pdf .png                      its figure, with support or else standard errors
  .branches.csv .alternatives.csv     tables, also as .tsv
  .json                               everything`

var treeTitles = map[string]string{"me": "Minimum-evolution tree", "nj": "Neighbour-joining tree", "bionj": "BioNJ tree", "given": "Given tree"}

func (job *treeJob) formats(context.Context) formats {
	f := formats{".json": func(w io.Writer) error { return writeJSON(w, job.result) }}
	for ending := range strings.FieldsSeq(".nwk .newick .tre .tree") {
		f[ending] = func(w io.Writer) error { _, err := fmt.Fprintln(w, job.result.Tree); return err }
	}
	job.addFigure(f, "", func() (*figure.Figure, error) {
		if job.support > 0 {
			return figure.Tree(job.result.Tree, figure.TreeOptions{})
		}
		return figure.Tree(job.result.Tree, figure.TreeOptions{Branches: job.result.Analysis.Branches})
	})
	f.addTable(".branches", func() grid { return job.branchTable(true) })
	f.addTable(".alternatives", func() grid { return job.alternativeTable("Alternative", job.result.Alternatives, true) })
	return f
}

func someTaxa(taxa []string) string {
	if len(taxa) > 3 {
		return fmt.Sprintf("%s … %s (%d)", taxa[0], taxa[len(taxa)-1], len(taxa))
	}
	return strings.Join(taxa, ", ")
}

func (job *treeJob) tested() bool { return job.result.Errors != tree.NoErrors }

// branchTable lists all branches in full, or the interior ones in short.
func (job *treeJob) branchTable(full bool) grid {
	g := grid{words("Branch", "Length", "SE", "P", "Support")}
	for _, b := range job.result.Branches {
		if name := someTaxa(b.Taxa); full || len(b.Taxa) > 1 {
			if full {
				name = strings.Join(b.Taxa, "; ")
			}
			g = append(g, []cell{word(name), number(b.Length, 6), optional(b.SE, 6), optional(b.P, 4), optional(b.Support, 0)})
		}
	}
	if !full {
		return g.withoutEmptyColumns()
	}
	return g
}

// newBranches lists, for each alternative, the branches that the tree does not have.
func (job *treeJob) newBranches(alternatives []tree.Alternative) [][][]string {
	own, added := map[string]bool{}, make([][][]string, len(alternatives))
	for split := range job.result.Tree.Splits() {
		own[strings.Join(split.Taxa, "\n")] = true
	}
	for i, x := range alternatives {
		for split := range x.Tree().Splits() {
			if !own[strings.Join(split.Taxa, "\n")] {
				added[i] = append(added[i], split.Taxa)
			}
		}
	}
	return added
}

// describeChange names branches in short, with a taxon more for each other one
// that would look the same.
func describeChange(branches, others [][]string) string {
	if len(branches) == 0 {
		return "no new branch"
	}
	describe := func(taxa []string) string {
		short, marks := someTaxa(taxa), []string(nil)
		for _, other := range others {
			if someTaxa(other) == short && !slices.Equal(other, taxa) {
				marks = append(marks, taxa[slices.IndexFunc(taxa, func(taxon string) bool { return !slices.Contains(other, taxon) })])
			}
		}
		if slices.Sort(marks); marks != nil {
			short += " with " + strings.Join(slices.Compact(marks), ", ")
		}
		return "{" + short + "}"
	}
	switch first := describe(branches[0]); len(branches) {
	case 1:
		return first
	case 2:
		return first + " " + describe(branches[1])
	default:
		return fmt.Sprintf("%s and %d more", first, len(branches)-1)
	}
}

func (job *treeJob) alternativeTable(title string, alternatives []tree.Alternative, full bool) grid {
	g := grid{words(title, "dT", "D", "SE", "Z", "P", "Rejected")}
	name := func(i int) string { return alternatives[i].Tree().Newick() }
	if !full {
		added := job.newBranches(alternatives)
		name = func(i int) string { return describeChange(added[i], slices.Concat(added...)) }
	}
	for i, x := range alternatives {
		rejected := optional(nil, 0)
		if x.Significant != nil {
			rejected = word(yesOrNo(*x.Significant))
		}
		g = append(g, []cell{word(name(i)), whole(x.PartitionDistance), number(x.D, 6), optional(x.SE, 6), optional(x.Z, 2), optional(x.P, 4), rejected})
	}
	if !full {
		return g.withoutEmptyColumns()
	}
	return g
}

func (job *treeJob) summarize(w io.Writer) {
	const shown = 30
	r := job.result
	fmt.Fprint(w, treeTitles[r.Method])
	if r.Model != "" {
		fmt.Fprintf(w, ", %s distances", r.Model)
	}
	fmt.Fprint(w, "\n\n")
	field(w, "Taxa", fmt.Sprint(len(r.Tree.Taxa())))
	length := fmt.Sprintf("%.6f", r.Length)
	if r.SE != nil {
		length += fmt.Sprintf(" ± %.6f", *r.SE)
	}
	if field(w, "Length S", length); r.Method == "me" {
		field(w, "Rearrangements", fmt.Sprint(r.Rearrangements))
	}
	if examined := fmt.Sprintf("%d examined", r.Examined); r.Examined > 0 && job.tested() {
		field(w, "Alternatives", fmt.Sprintf("%s, of which %d cannot be rejected at %v", examined, *r.NotRejected, job.options.Level))
	} else if r.Examined > 0 {
		field(w, "Alternatives", examined)
	}
	section := func(g grid, total int) {
		if total == 0 {
			return
		}
		fmt.Fprintln(w)
		if g[:min(len(g), 1+shown)].print(w); total > shown {
			fmt.Fprintf(w, "and %d more; use -o or --json\n", total-shown)
		}
	}
	branches := job.branchTable(false)
	section(branches, len(branches)-1)
	section(job.alternativeTable("Alternative, by its new branch", r.Alternatives[:min(len(r.Alternatives), shown)], false), r.Examined)
	section(job.alternativeTable("Compared tree, by its new branch", r.Comparisons[:min(len(r.Comparisons), shown)], false), len(r.Comparisons))
	if len(job.outputs) == 0 {
		fmt.Fprintf(w, "\n%v\n", r.Tree)
	}
}
