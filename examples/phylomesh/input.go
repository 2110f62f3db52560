package main

import (
	"context"
	"regexp"
	"slices"

	"github.com/spf13/cobra"

	"github.com/phylomesh/phylomesh/distance"
	"github.com/phylomesh/phylomesh/sequence"
)

// input holds the flags that say what to read.
type input struct {
	*app
	command *cobra.Command
	path    string
	read    sequence.ReadOptions
	length  int

	populations, counts, groups, weights string
	columns                              sequence.PopulationOptions
	patternText                          string
	pattern                              *regexp.Regexp
}

func (in *input) addFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&in.populations, "populations", "", "`TABLE` that gives each sample's population")
	flags.StringVar(&in.columns.IDColumn, "id-column", "", "`HEADING` of the samples' names in --populations")
	flags.StringVar(&in.columns.PopulationColumn, "population-column", "", "`HEADING` of the populations in --populations")
	flags.StringVar(&in.columns.GroupColumn, "group-column", "", "`HEADING` of the groups in --populations")
	flags.StringVar(&in.patternText, "population-pattern", "", "take the population from the name: the first group of this `REGEXP`")
	flags.StringVar(&in.counts, "counts", "", "`TABLE` of individuals by haplotype and population")
	flags.StringVar(&in.groups, "groups", "", "`TABLE` that gives each population's group")
	choiceFlag(command, &in.read.Alphabet, "alphabet", "kind of characters (default told from the data)",
		sequence.DNA, sequence.RNA, sequence.Protein, sequence.Standard, sequence.Repeats)
	in.read.Unphased = sequence.UnphasedRefuse
	choiceFlag(command, &in.read.Unphased, "unphased", "what becomes of unphased heterozygotes", sequence.UnphasedRefuse, sequence.UnphasedAmbiguous)
}

// check validates the flags before any work is done.
func (in *input) check(command *cobra.Command, path string) (err error) {
	in.command, in.path = command, path
	if in.populations != "" && in.patternText != "" {
		return usage("give --populations or --population-pattern, not both")
	}
	if in.patternText != "" {
		if in.pattern, err = regexp.Compile(in.patternText); err != nil {
			return usage("--population-pattern: " + err.Error())
		}
		if in.pattern.NumSubexp() == 0 {
			return usage("--population-pattern needs parentheses around the population, as in '_([^_]+)$'")
		}
	}
	if piped := slices.DeleteFunc(in.paths(), func(path string) bool { return path != "-" }); len(piped) > 1 {
		return usage("only one input can be standard input")
	}
	if in.populations == "" {
		return refuseFlags(command, "needs --populations", "id-column", "population-column", "group-column")
	}
	return nil
}

// paths lists the files that are read.
func (in *input) paths() []string {
	return []string{in.path, in.populations, in.counts, in.groups, in.weights}
}

// pooling holds the flags of the commands that work on haplotypes.
type pooling struct {
	input
	pool sequence.PoolOptions
}

func (p *pooling) addFlags(command *cobra.Command) {
	p.input.addFlags(command)
	p.pool.Missing, p.pool.Gaps = sequence.MissingResolve, sequence.GapsMissing
	command.Flags().StringVar(&p.weights, "weights", "", "`TABLE` of site weights; 0 drops a site")
	choiceFlag(command, &p.pool.Missing, "missing", "what becomes of ambiguous states", sequence.MissingResolve, sequence.MissingDropSites)
	choiceFlag(command, &p.pool.Gaps, "gaps", "what a gap is; event counts a run of gaps once",
		sequence.GapsMissing, sequence.GapsState, sequence.GapsEvent, sequence.GapsDropSites)
}

func (p *pooling) haplotypes(ctx context.Context, a *sequence.Alignment) (*sequence.Haplotypes, error) {
	p.pool.Threads, p.pool.Progress = p.threads, p.meter.report
	h, err := sequence.Pool(ctx, a, p.pool)
	return h, inFile(p.path, err)
}

// comparing holds the flags of the commands that never guess a state.
type comparing struct {
	input
	deletion distance.Deletion
}

func (c *comparing) addFlags(command *cobra.Command) {
	c.input.addFlags(command)
	c.deletion = distance.Complete
	choiceFlag(command, &c.deletion, "deletion", "drop an incomplete site for all sequences, or only for the pairs that lack it", distance.Complete, distance.Pairwise)
	command.Flags().IntVar(&c.length, "sequence-length", 0, "the sequences have `N` sites, of which the file lists only the variable ones")
	command.Flags().StringVar(&c.weights, "weights", "", "`TABLE` of site weights; 0 drops a site, and other weights apply only to --model count and to amova")
}
